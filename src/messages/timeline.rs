//! The timeline jobs.

use super::job::jobs;

jobs!(Timeline:);
