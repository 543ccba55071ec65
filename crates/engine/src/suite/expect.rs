use filterduel_core::{Spec, Value};
use filterduel_stats::Verdict;

use super::Place;

/// The verdicts accepted for the cells that match. Where several rules match, the last one counts.
#[derive(Clone, Debug)]
pub(crate) struct Expect {
    /// Patterns for the filter, the adversary and the game. An empty list matches any.
    pub(crate) patterns: [Vec<Spec>; 3],
    pub(crate) verdicts: Vec<Verdict>,
    pub(crate) place: Place,
}

impl Expect {
    pub(crate) fn matches(&self, labels: &[Spec; 3]) -> bool {
        self.patterns.iter().zip(labels).all(|(patterns, label)| {
            patterns.is_empty() || patterns.iter().any(|pattern| covers(pattern, label))
        })
    }
}

/// Whether the label has the pattern's name and each parameter that the pattern gives.
fn covers(pattern: &Spec, label: &Spec) -> bool {
    let agrees = |(position, (name, wanted)): (usize, (Option<&str>, &Value))| {
        let given = match name {
            Some(name) => label.get(name),
            None => label.parameters().nth(position).map(|(_, value)| value),
        };
        match (wanted, given) {
            (Value::Spec(wanted), Some(Value::Spec(given))) => covers(wanted, given),
            _ => given == Some(wanted),
        }
    };
    pattern.name() == label.name() && pattern.parameters().enumerate().all(agrees)
}
