use std::io::{self, Write};

use filterduel_core::{Error, ErrorKind, Result};
use filterduel_report::{Screen, printable};
use filterduel_results::{Results, Verdict};

/// The exit status.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    Done = 0,
    GateFailed = 1,
    BadInput = 2,
    CellFailed = 3,
}

impl Status {
    pub(super) fn of_error(error: &Error) -> Self {
        match error.kind() {
            ErrorKind::Failed => Self::CellFailed,
            _ => Self::BadInput,
        }
    }

    /// An error comes first, since a gate says little about a run that did not finish.
    pub(super) fn of_results(results: &Results, gate_failed: bool) -> Self {
        let candidate_failed = (results.search.iter()).any(|s| s.failures().next().is_some());
        if results.count(Verdict::Error) > 0 || candidate_failed {
            Self::CellFailed
        } else {
            Self::of_gate(gate_failed || results.surprises().next().is_some())
        }
    }

    pub(super) fn of_gate(failed: bool) -> Self {
        if failed { Self::GateFailed } else { Self::Done }
    }
}

/// Writes to standard output. A reader that has had enough, as `head` does, is no error.
pub(super) fn print(text: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout
        .write_all(text.as_bytes())
        .and_then(|()| stdout.flush())
    {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::invalid(cause).at("standard output"))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error, if that can be done.
pub(super) fn notice(text: &str) {
    _ = writeln!(io::stderr(), "{}", printable(text));
}

/// As wide as `COLUMNS` says, or else as the terminal that standard output is.
pub(super) fn screen() -> Screen {
    let stated = std::env::var("COLUMNS")
        .ok()
        .and_then(|text| text.parse().ok());
    let measured =
        || terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0.into());
    stated.or_else(measured).map_or(Screen::WIDE, Screen::new)
}

pub(super) fn print_results(results: &Results, json: bool) -> Result<()> {
    print(&if json {
        results.to_json()
    } else {
        screen().results(results)
    })
}
