use std::fmt;

use serde::{Deserialize, Serialize};

/// The result of anything in filterduel that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What an [`Error`] means for the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The user's input is wrong, and nothing is played.
    Invalid,
    /// The pairing makes no sense, and the cell is `not_applicable`.
    Unsupported,
    /// A plug-in broke or broke the rules, and the cell is an `error`.
    Failed,
    /// A budget has run out. An adversary that returns this passes, and keeps what it has won.
    Exhausted,
}

/// A cause in plain words, with its [`ErrorKind`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<(ErrorKind, String, Option<Mishap>)>);

/// How a filter failed by itself, where the fault is not in reaching it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Mishap {
    /// It gave an error, which may be its way to refuse.
    #[default]
    Threw,
    /// It panicked, which ends most programs.
    Panicked,
    /// Its process ended.
    Died,
    /// Its process gave no answer in time.
    Hung,
    /// Its process was stopped at a cap on memory.
    Swelled,
}

impl Mishap {
    /// An error of kind [`Failed`](ErrorKind::Failed).
    pub fn error(self, cause: impl fmt::Display) -> Error {
        Error(Box::new((ErrorKind::Failed, cause.to_string(), Some(self))))
    }

    /// The one behind an error, if any is.
    pub fn of(error: &Error) -> Option<Self> {
        error.0.2
    }
}

impl Error {
    /// Bad input, such as a parameter out of range.
    pub fn invalid(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Invalid, cause)
    }

    /// Something that this plug-in cannot do.
    pub fn unsupported(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Unsupported, cause)
    }

    /// A fault during play.
    pub fn failed(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Failed, cause)
    }

    /// A fault during play that is the filter's own exception or panic, and no failure to reach the
    /// filter. Its kind is [`Failed`](ErrorKind::Failed), and an audit makes a finding of it.
    pub fn thrown(cause: impl fmt::Display) -> Self {
        Mishap::Threw.error(cause)
    }

    /// A budget that has run out.
    pub fn exhausted(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Exhausted, cause)
    }

    #[cold]
    fn new(kind: ErrorKind, cause: impl fmt::Display) -> Self {
        Self(Box::new((kind, cause.to_string(), None)))
    }

    /// What this error means for the run.
    pub fn kind(&self) -> ErrorKind {
        self.0.0
    }

    /// Whether it was [`thrown`](Self::thrown).
    pub fn is_thrown(&self) -> bool {
        matches!(self.0.2, Some(Mishap::Threw | Mishap::Panicked))
    }

    /// Puts the place where it happened in front of the cause.
    #[must_use]
    pub fn at(self, place: impl fmt::Display) -> Self {
        let cause = format!("{place}: {self}");
        Self(Box::new((self.kind(), cause, self.0.2)))
    }

    /// Bad input that names no known `noun`, with the nearest of the `known` names as a hint.
    pub fn unknown<'a>(noun: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let nearest = known
            .into_iter()
            .min_by_key(|candidate| strsim::damerau_levenshtein(name, candidate));
        let name = name.escape_debug();
        Self::invalid(match nearest {
            Some(nearest) => format!("unknown {noun} `{name}`; did you mean `{nearest}`?"),
            None => format!("unknown {noun} `{name}`; there are none to choose from"),
        })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.1)
    }
}

impl std::error::Error for Error {}
