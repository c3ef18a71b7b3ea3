//! The bytes that boards speak. Knows no port, clock or operating system, so that the firmware,
//! the simulated board and the app share one definition.

#![no_std]

#[cfg(feature = "others")]
extern crate alloc;

pub mod native;
#[cfg(feature = "others")]
pub mod others;
