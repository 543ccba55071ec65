use std::{fmt, io};

/// Why a filter could not be made, loaded or merged.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// This rate is not strictly between 0 and 1.
    Rate(f64),
    /// The filter would take more than 128 GiB, or more memory than the system grants.
    TooLarge,
    /// The system gave no random key, for this reason.
    NoRandomness(String),
    /// The bytes do not start as a saved filter does.
    NotAFilter,
    /// The bytes have this version of the saved form, which this release cannot read.
    Version(u8),
    /// The bytes were cut short, extended or changed.
    Damaged,
    /// The bytes are whole, but this key did not save them.
    WrongKey,
    /// The two filters differ in key or in size.
    Mismatch,
    /// The secret has only this many bytes, and a key derives from 16 or more.
    ShortSecret(usize),
    /// The stream failed in this way, and with this message.
    Io(io::ErrorKind, String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rate(rate) => write!(f, "the rate must be above 0 and below 1, and is {rate}"),
            Self::TooLarge => f.write_str("this capacity and rate need too much memory"),
            Self::NoRandomness(cause) => write!(f, "the system gave no random key: {cause}"),
            Self::NotAFilter => f.write_str("these bytes are not a saved filter"),
            Self::Version(version) => write!(
                f,
                "the saved filter has version {version}; it needs a newer release, or is damaged"
            ),
            Self::Damaged => f.write_str("the saved filter is damaged or incomplete"),
            Self::WrongKey => f.write_str("the filter was not saved with this key"),
            Self::Mismatch => f.write_str("the two filters differ in key or in size"),
            Self::ShortSecret(bytes) => {
                write!(f, "the secret must have at least 16 bytes, and has {bytes}")
            }
            Self::Io(_, cause) => write!(f, "the saved filter could not be read: {cause}"),
        }
    }
}

impl std::error::Error for Error {}
