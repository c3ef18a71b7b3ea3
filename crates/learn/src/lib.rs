//! Classifiers, validation and statistics. Knows no physiology.
