//! The whole product, through its library and its command line.

mod audit;
mod bad_input;
mod calibration;
mod changing;
mod conformance;
mod determinism;
mod formats;
mod key_files;
mod layout;
mod learned;
mod referee;
mod reports;
mod saved_runs;
mod search;
mod separations;
mod snapshots;
mod static_games;
mod streams;
mod suites;
mod support;
