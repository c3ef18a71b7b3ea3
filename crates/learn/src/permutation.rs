use std::collections::BTreeMap;

use rand::{Rng, SeedableRng, seq::SliceRandom};
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

use crate::{Dataset, Error, Metric, Plan, Split};

/// Few enough folds that hundreds of repeats stay affordable.
const SPLIT: Split = Split::GroupFolds(5);
/// A shuffle that repeats the true labels must count as reaching their score.
const ROUNDING: f64 = 1e-9;

/// How a plan's balanced accuracy by group compares with what shuffled labels give.
///
/// Reference: Ojala and Garriga, J Mach Learn Res 11:1833-1863 (2010).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PermutationTest {
    /// The score with the true labels, found as the shuffled ones are.
    pub observed: f64,
    /// The score after each shuffle.
    pub shuffled: Vec<f64>,
    /// (1 + the shuffles that scored as well) / (1 + the shuffles).
    pub p: f64,
}

impl PermutationTest {
    /// Refits `plan` over five folds of groups for the true labels and for each of `shuffles`.
    ///
    /// Settings tuned on the true labels would favour them, so all runs use fixed middle settings.
    pub fn run(
        plan: &Plan,
        data: &Dataset,
        shuffles: usize,
        seed: u64,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, Error> {
        let plan = plan.untuned();
        let score = |data: &Dataset| {
            let predictions = plan.validate(data, SPLIT, seed, &mut |_| {})?;
            (predictions.value(Metric::BalancedAccuracy)).ok_or(Error::NoFolds)
        };
        let observed = score(data)?;
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut shuffled = Vec::new();
        for done in 1..=shuffles {
            // A shuffle that leaves nothing to validate is no evidence either way.
            shuffled.extend(score(&shuffle_by_group(data, &mut random)).ok());
            progress(done as f64 / shuffles as f64);
        }
        let as_good = shuffled.iter().filter(|&&s| s >= observed - ROUNDING);
        let p = (as_good.count() + 1) as f64 / (shuffled.len() + 1) as f64;
        Ok(Self {
            observed,
            shuffled,
            p,
        })
    }
}

/// Neighbouring examples resemble each other, so labels move a group at a time: a group with both
/// classes swaps them on the toss of a coin, and groups with one class trade it among themselves.
fn shuffle_by_group(data: &Dataset, random: &mut ChaCha8Rng) -> Dataset {
    let mut classes = BTreeMap::<usize, [bool; 2]>::new();
    for (&group, &label) in data.groups.iter().zip(&data.labels) {
        classes.entry(group).or_default()[usize::from(label)] = true;
    }
    let single = classes.values().filter(|has| has[0] != has[1]);
    let mut traded: Vec<bool> = single.map(|has| has[1]).collect();
    traded.shuffle(random);
    let mut swaps = BTreeMap::new();
    for (group, [negative, positive]) in classes {
        let swap = match negative && positive {
            true => random.random(),
            false => traded.pop() != Some(positive),
        };
        swaps.insert(group, swap);
    }
    let mut shuffled = data.clone();
    for (label, group) in shuffled.labels.iter_mut().zip(&data.groups) {
        *label ^= swaps[group];
    }
    shuffled
}
