//! The faults that were asked for, and the hash and the server that all plants share.

#[path = "../../../runners/rust/runner.rs"]
pub(crate) mod runner;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::LazyLock;

static ARGUMENTS: LazyLock<Vec<String>> = LazyLock::new(|| std::env::args().skip(2).collect());

pub(crate) fn has(fault: &str) -> bool {
    ARGUMENTS.iter().any(|argument| argument == fault)
}

/// The number in an argument such as `fails_under=12000`.
pub(crate) fn setting(name: &str) -> Option<usize> {
    let value = |argument: &String| argument.strip_prefix(name)?.strip_prefix('=')?.parse().ok();
    ARGUMENTS.iter().find_map(value)
}

pub(crate) fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
