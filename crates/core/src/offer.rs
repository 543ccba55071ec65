use serde::{Deserialize, Serialize};

/// How a user gets a filter, and what they should know of it. `rank` recommends only a filter
/// that has one.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Offer {
    /// The command that installs it, or else a sentence on where it is.
    pub install: String,
    /// How to make its secret key and keep it, if it has one.
    pub key: Option<String>,
    /// A fault that it is known to have at this size.
    pub known_bug: Option<String>,
    /// Whether filterduel's own authors make it, which a recommendation must disclose.
    pub is_ours: bool,
}

impl Offer {
    /// A filter that is installed in this way.
    pub fn new(install: impl Into<String>) -> Self {
        Self {
            install: install.into(),
            ..Self::default()
        }
    }

    /// A filter that the user brought.
    pub fn brought() -> Self {
        Self::new("It is your own, so there is nothing to install.")
    }
}
