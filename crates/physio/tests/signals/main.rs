//! Beats, breaths, correction and HRV against signals whose truth is known.

mod beats;
mod breaths;
mod hrv;
mod intervals;
mod made;
mod pulse;
mod recorded;
mod skin;
