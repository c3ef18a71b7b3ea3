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
mod scaler;
mod search;
mod split;
mod svm;
mod vector;

pub use classifier::{Classifier, Params};
pub use dataset::Dataset;
pub use error::Error;
pub use pca::Components;
pub use search::Search;
pub use split::{Fold, Split};
