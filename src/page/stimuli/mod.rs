//! The stimuli.
