//! `inspect`: the rates of saved filters, their warnings, the command, and hostile files.

mod command;
mod damage;
mod rates;
mod redis;
mod samples;
mod warnings;
mod writers;

use std::path::{Path, PathBuf};

use filterduel::inspect::{Inspect, Inspection, SavedFilter};

/// Small files, nearly all from the real libraries.
fn kept(name: &str) -> PathBuf {
    (Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fuzz/cases/saved_filter")).join(name)
}

fn inspect(bytes: &[u8]) -> Inspection {
    Inspect::default().bytes("file", bytes).unwrap()
}

#[track_caller]
fn only(inspection: Inspection) -> SavedFilter {
    assert_eq!(inspection.errors, []);
    let [filter] = inspection.saved_filters.try_into().unwrap();
    filter
}

#[track_caller]
fn refusal(bytes: &[u8]) -> String {
    let inspection = inspect(bytes);
    assert_eq!(inspection.saved_filters, []);
    inspection.errors[0].cause.clone()
}
