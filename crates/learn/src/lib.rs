//! Classifiers, validation and statistics. Knows no physiology.
//!
//! [`Params`] fit a [`Dataset`] and give a [`Classifier`]; a [`Search`] first chooses them from the
//! training part. All chance comes from a seed, so a result can be repeated.

mod classifier;
mod dataset;
mod error;
mod knn;
mod logistic;
mod mlp;
mod pca;
mod permutation;
mod plan;
mod pool;
mod predictions;
mod scaler;
mod scores;
mod search;
mod split;
pub mod stats;
mod svm;
mod vector;

pub use classifier::{Classifier, Params};
pub use dataset::Dataset;
pub use error::Error;
pub use pca::Components;
pub use permutation::PermutationTest;
pub use plan::Plan;
pub use pool::{Pool, Pooled};
pub use predictions::{Prediction, Predictions, ReliabilityBin};
pub use scores::{Confusion, Estimate, Metric, Scores};
pub use search::Search;
pub use split::{Fold, Split};
