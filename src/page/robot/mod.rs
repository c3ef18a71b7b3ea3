//! The robot.
