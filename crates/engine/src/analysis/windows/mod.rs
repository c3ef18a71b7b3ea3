//! A window's measures and verdict, and the baseline that they are set against.
//!
//! Each window is worked out from its own signal and the seconds before it, as they stood
//! [`LAG_S`](crate::core::LAG_S) seconds after its end. So its result depends neither on the hop nor
//! on how far a stream has run ahead.
//!
//! Uses: `tracks`.

mod baseline;
mod detail;
mod measure;
mod shares;
mod verdict;

pub(crate) use self::baseline::BaselineSearch;
pub use self::detail::{Detail, PairDetail, SeriesDetail};
use self::measure::Measure;
use super::tracks::Tracks;
use crate::{
    core::{Baseline, BaselineChoice, Features, Reason, Span, Window},
    models::Models,
};

impl Tracks {
    /// The baseline of a finished recording, or why it has none.
    pub fn baseline(&self, choice: &BaselineChoice) -> Result<Baseline, Reason> {
        let mut search = BaselineSearch::new(choice.clone(), self, 0.0);
        search.advance(self, self.clock_s());
        search.outcome()
    }

    /// A window's features. Those that are relative to the baseline are absent without one.
    pub fn features(&self, span: Span, baseline: Option<&Baseline>) -> Features {
        Features::new(&Measure::of(self, span).values, baseline)
    }

    /// A window's result, with its features.
    pub fn window(&self, span: Span, baseline: Option<&Baseline>, models: &Models) -> Window {
        verdict::judge(self, span, baseline, models)
    }

    /// A window's series and spectra.
    pub fn detail(&self, span: Span, baseline: Option<&Baseline>) -> Detail {
        Detail::new(span, Measure::of(self, span), baseline)
    }
}
