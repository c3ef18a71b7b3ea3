use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{
    assert_close,
    learn::{Dataset, Metric, PermutationTest, Plan, Prediction, Predictions, Search, Split},
    people,
};

fn plan(search: Search) -> Plan {
    Plan::new(vec![vec![0, 1, 2]], search)
}

fn score(search: Search, data: &Dataset, split: Split) -> f64 {
    let predictions = plan(search).validate(data, split, 0, &mut |_| {}).unwrap();
    predictions.value(Metric::BalancedAccuracy).unwrap()
}

#[test]
fn every_split_divides_all_the_examples() {
    let data = people(5, 0.0, 0.0, 0);
    for (split, count, tested, keeps_people) in [
        (Split::ByGroup, 5, 12, true),
        (Split::GroupFolds(9), 5, 12, true),
        (Split::Random(300), 300, 24, false),
        (Split::KFold(10), 10, 6, false),
        (Split::LeaveOneOut, 60, 1, false),
    ] {
        let folds = split.folds(data.labels(), data.groups(), 1);
        assert_eq!(folds.len(), count);
        for fold in folds {
            assert_eq!(fold.test.len(), tested);
            let mut all = [&fold.train[..], &fold.test[..]].concat();
            all.sort_unstable();
            assert_eq!(all, Vec::from_iter(0..60));
            let (train, test) = (data.subset(&fold.train), data.subset(&fold.test));
            let apart = test
                .groups()
                .iter()
                .all(|person| !train.groups().contains(person));
            assert_eq!(apart, keeps_people);
        }
    }
}

#[test]
fn mixing_people_scores_what_holds_on_no_new_person() {
    let data = people(20, 0.0, 20.0, 3);
    assert!(score(Search::FuzzyKnn, &data, Split::KFold(10)) > 0.95);
    assert!(score(Search::FuzzyKnn, &data, Split::ByGroup) < 0.7);
}

#[test]
fn shuffled_labels_fall_to_chance_with_tuning_included() {
    let data = people(8, 2.5, 0.3, 4);
    let mut random = ChaCha8Rng::seed_from_u64(5);
    for search in [Search::FuzzyKnn, Search::Svm, Search::Logistic, Search::Mlp] {
        assert!(
            score(search, &data, Split::GroupFolds(4)) > 0.9,
            "{search:?}"
        );
        let mut shuffled_score = || {
            let mut shuffled = Dataset::new(3);
            for (row, &person) in data.rows().iter().zip(data.groups()) {
                shuffled.push(row, random.random(), person).unwrap();
            }
            score(search, &shuffled, Split::GroupFolds(4))
        };
        // Four runs of 96 tosses have a standard error of 0.026.
        let mean = (0..4).map(|_| shuffled_score()).sum::<f64>() / 4.0;
        assert!((mean - 0.5).abs() < 0.08, "{search:?}: {mean}");
    }
}

#[test]
fn a_left_out_persons_labels_do_not_reach_their_predictions() {
    let data = people(6, 1.0, 0.5, 6);
    let mut flipped = Dataset::new(3);
    for ((row, &label), &person) in data.rows().iter().zip(data.labels()).zip(data.groups()) {
        flipped.push(row, label ^ (person == 0), person).unwrap();
    }
    let plan = Plan::new(vec![vec![1], vec![0, 2]], Search::Svm);
    let first_person = |data| {
        let predictions = plan.validate(data, Split::ByGroup, 0, &mut |_| {}).unwrap();
        let own = predictions.as_slice().iter().filter(|p| p.group == 0);
        own.map(|p| (p.example, p.probability)).collect::<Vec<_>>()
    };
    assert_eq!(first_person(&data), first_person(&flipped));
}

#[test]
fn the_informative_feature_set_is_chosen() {
    let plan = Plan::new(vec![vec![1], vec![0], vec![2]], Search::Logistic);
    assert_eq!(plan.fit(&people(6, 2.0, 0.2, 7), 0).unwrap().0, [0]);
}

#[test]
fn the_permutation_test_tells_an_effect_from_quirks() {
    let test = |data| PermutationTest::run(&plan(Search::Logistic), &data, 99, 0, &mut |_| {});
    let real = test(people(14, 2.5, 0.3, 8)).unwrap();
    assert!(real.p <= 0.02);
    assert_close(&[real.shuffled.iter().sum::<f64>() / 99.0], &[0.5], 0.06);
    let alarms = (0..20).filter(|&seed| test(people(8, 0.0, 5.0, seed)).unwrap().p <= 0.05);
    assert!(alarms.count() <= 3);
}

/// Twenty predictions a person, of which the share `skill` is right.
fn predicted(skills: &[f64]) -> Predictions {
    let one = |i: usize| {
        let (positive, right) = (
            i.is_multiple_of(2),
            ((i % 20) as f64) < 20.0 * skills[i / 20],
        );
        Prediction::new(i, i / 20, positive, f64::from(positive == right))
    };
    (0..20 * skills.len()).map(one).collect()
}

#[test]
fn intervals_follow_the_spread_between_people() {
    let interval = |skills: &[f64]| predicted(skills).scores(0).accuracy.unwrap().interval;
    // Mean 0.75 and SD 0.1763 over 15 people: Student's interval is ±2.145 · 0.1763 / √15.
    let varied = interval(&[0.5, 0.65, 0.75, 0.85, 1.0].repeat(3)).unwrap();
    assert_close(&varied, &[0.65, 0.85], 0.015);
    // Clopper and Pearson's interval for ten successes in ten.
    assert_close(&interval(&[1.0; 10]).unwrap(), &[0.6915, 1.0], 1e-4);
    assert_eq!(interval(&[0.5, 1.0]), None);
}

#[test]
fn true_probabilities_lie_on_the_diagonal() {
    let level = |i: usize| [0.25, 0.75][i % 2];
    let predictions: Predictions = (0..80)
        .map(|i| Prediction::new(i, 0, ((i / 2) as f64) < 40.0 * level(i), level(i)))
        .collect();
    let bins = predictions.reliability();
    let points: Vec<f64> = bins
        .iter()
        .flat_map(|bin| [bin.predicted, bin.observed])
        .collect();
    assert_close(&points, &[0.25, 0.25, 0.75, 0.75], 1e-12);
}
