use serde::{Deserialize, Serialize};

/// Something that a run could have been expected to play, and did not.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Idle {
    /// `filter`, `adversary`, `game`, `selector` or `group`.
    pub kind: String,
    /// Its spec, or a group's title.
    pub name: String,
    /// The declaration that did not fit.
    pub reason: String,
}

/// Says why something of this kind did not play.
pub fn idle(kind: &str, name: impl ToString, reason: impl ToString) -> Idle {
    Idle {
        kind: kind.to_owned(),
        name: name.to_string(),
        reason: reason.to_string(),
    }
}
