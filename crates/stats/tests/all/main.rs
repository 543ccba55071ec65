//! The statistics, against values derived apart from the code under test.

mod coverage;
mod exact;
mod hybrid;
mod two_sample;
mod verdicts;
