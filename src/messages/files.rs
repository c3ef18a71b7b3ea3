//! The files jobs.

use super::job::jobs;

jobs!(Files:);
