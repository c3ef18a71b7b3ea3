//! Tests for a pilot. Two or three people leave a paired test almost no power, so each one's
//! conditions are also compared trial by trial, which speaks of that person alone.

use dsp::stats::mean;
use formats::Cell;
use learn::stats::TTest;

use super::{PhaseStudy, compare::Layout, tables::grouped};
use crate::{analysis::Report, core::Named};

const MOST_PEOPLE: usize = 3;
/// In each of the two conditions.
const FEWEST_TRIALS: usize = 5;

impl PhaseStudy {
    pub(super) fn pilot_tests(
        &self,
        layout: &Layout,
        measure: &str,
        pair: [usize; 2],
    ) -> Vec<Named> {
        if self.subjects().len() > MOST_PEOPLE {
            return Vec::new();
        }
        let (rows, levels) = (self.trial_rows(), pair.map(|it| &layout.levels[it]));
        let test = |trials: Vec<&Named>| {
            let [a, b] = levels.map(|level| {
                let own = trials.iter().filter(|it| layout.is_at(it, level));
                Vec::from_iter(own.filter_map(|it| it.number(measure)))
            });
            let test = TTest::between(&a, &b).filter(|_| a.len().min(b.len()) >= FEWEST_TRIALS)?;
            let is_of_pulse = measure.starts_with("hr_") && trials[0].text("heart_from") == "pulse";
            let row = Named::default()
                .with("measure", measure)
                .with("a", levels[0].title())
                .with("b", levels[1].title())
                .with("test", "person")
                .with("within", trials[0].text("subject"))
                .with("n", a.len() + b.len())
                .with("mean_a", mean(&a))
                .with("mean_b", mean(&b))
                .with_estimate("difference", Some(test.difference))
                .with("t", test.t)
                .with("df", test.freedom)
                .with("p", test.p)
                .with("p_holm", Cell::Empty)
                .with("warnings", is_of_pulse.then_some(Report::OF_PULSE));
            Some(row)
        };
        grouped(&rows, |it| it.text("subject"))
            .into_iter()
            .filter_map(test)
            .collect()
    }
}
