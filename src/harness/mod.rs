//! Suites, worker processes, stored results and the regression gate.
