//! The review jobs.

use super::job::jobs;

jobs!(Review:);
