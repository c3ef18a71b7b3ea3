//! The study jobs.

use super::job::jobs;

jobs!(Study:);
