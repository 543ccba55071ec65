use std::fmt;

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
pub struct Error(Box<(ErrorKind, String, Thrown)>);

type Thrown = bool;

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
        Self(Box::new((ErrorKind::Failed, cause.to_string(), true)))
    }

    /// A budget that has run out.
    pub fn exhausted(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Exhausted, cause)
    }

    #[cold]
    fn new(kind: ErrorKind, cause: impl fmt::Display) -> Self {
        Self(Box::new((kind, cause.to_string(), false)))
    }

    /// What this error means for the run.
    pub fn kind(&self) -> ErrorKind {
        self.0.0
    }

    /// Whether it was [`thrown`](Self::thrown).
    pub fn is_thrown(&self) -> bool {
        self.0.2
    }

    /// Puts the place where it happened in front of the cause.
    #[must_use]
    pub fn at(self, place: impl fmt::Display) -> Self {
        let cause = format!("{place}: {self}");
        Self(Box::new((self.kind(), cause, self.is_thrown())))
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
