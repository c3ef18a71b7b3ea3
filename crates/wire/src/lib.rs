//! The bytes that boards speak. Shared with the firmware, so it knows no operating system.

#![no_std]
