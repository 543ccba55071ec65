//! The cells of a battery, gathered from its checks.

use filterduel_report::number;

use crate::checks::CHECKS;
use crate::probe::{Probe, Role, Round};
use crate::sizes::{Draw, THOROUGH_FACTOR};
use crate::words::range;

pub(crate) const LATEST: u32 = 3;

/// The cells of this version, the huge ones last.
pub(crate) fn probes(version: u32, draw: &Draw) -> Vec<Probe> {
    let checks = CHECKS.iter().filter(|check| check.battery <= version);
    let mut probes = Vec::from_iter(checks.flat_map(|check| (check.probes)(draw)));
    let is_huge = |probe: &Probe| probe.round >= Round::HugeLosses;
    probes.sort_by_key(is_huge);
    // Drawn sizes are made thorough by drawing more of them.
    let is_fixed = |probe: &&mut Probe| {
        !is_huge(probe) && !matches!(probe.role, Role::Sparse | Role::Survey | Role::Strain(_))
    };
    if draw.thorough {
        (probes.iter_mut().filter(is_fixed)).for_each(|probe| probe.size.3 *= THOROUGH_FACTOR);
    }
    probes
}

/// What the cells of one round test, as a list of what was not tested would name it.
pub(crate) fn topic(round: &[Probe]) -> String {
    let topic = match round[0].round {
        Round::Operations => "sequences of operations, and edge inputs",
        Round::SmallCapacities => "lost members at small capacities",
        Round::Versions => "the other version",
        Round::Damage => "damaged states, and a capacity of 0",
        Round::Threads => "threads",
        Round::Steps => "builds beside each step in the table's size",
        Round::Giant => "giant tables",
        Round::SmallRates => "the rate of small filters",
        Round::Attacks => "known aliases, and replicas",
        Round::PlainRates => "the rate at round sizes",
        Round::OtherTraffic => "structured items, growth, and the rate after each operation",
        Round::Searches => "the search for aliases",
        Round::Keys => "short seeds, and blocks that a public hash picks",
        Round::LargeCapacities => "lost members at large capacities",
        Round::OwnRate => "the low rate that it declares",
        Round::HugeLosses => "lost members in huge filters",
        Round::HugeRates => "the rate of huge filters",
        Round::SmallSurvey | Round::MiddlingSurvey | Round::LargeSurvey(_) => {
            let capacities = round.iter().map(|probe| probe.size.0 as f64);
            &format!("the rate at capacity {}", range(capacities, number))
        }
    };
    topic.to_owned()
}
