//! Opens the recording that a command names.
