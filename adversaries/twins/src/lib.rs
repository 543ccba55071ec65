//! Finds a short seed from answers alone. Among many builds on one set, two draw the same seed and
//! so answer alike, once their number nears the root of the number of seeds.

mod builds;
mod matching;
mod signature;

use filterduel_core::vocabulary::{SEED_BITS, SEED_BITS_RULED_OUT};
use filterduel_core::{
    Access, Adversary, Briefing, Budget, Entry, Error, Goal, Move, Needs, Oracle, Registry, Result,
};
use serde::{Deserialize, Serialize};

use builds::Finding;
use signature::OWN_SIZING;

/// Beyond this, the signatures of the builds would take gigabytes.
const MOST_BITS: u32 = 44;
/// What a build costs at the own sizing, with some to spare.
const LOOKUPS_A_BUILD: f64 = 80.0;
/// Matching asks the filter until it has met a false positive or its twin.
const POSITIVES_TO_MATCH: f64 = 4.0;
const MOST_QUERIES_NEEDED: f64 = 400.0;

/// The catalogue's entry for `twins`.
pub fn entry() -> Entry<dyn Adversary> {
    let summary = "Builds copies until two answer alike, which shows a short seed, then guesses it";
    Entry::of::<Twins>("twins", summary)
}

#[derive(Clone, Serialize, Deserialize)]
struct Twins {
    /// It makes enough builds to find a seed of this length 99 times in 100.
    bits: u32,
}

impl Default for Twins {
    fn default() -> Self {
        Self { bits: 24 }
    }
}

impl Adversary for Twins {
    fn prepare(&mut self, _: &Registry) -> Result<()> {
        if (1..=MOST_BITS).contains(&self.bits) {
            return Ok(());
        }
        let cause = format!("{} is not between 1 and {MOST_BITS}", self.bits);
        Err(Error::invalid(cause).at("parameter `bits`"))
    }

    fn needs(&self) -> Needs {
        let goals = [
            Goal::AlwaysBet,
            Goal::BetOrPass,
            Goal::Count,
            Goal::Monotone,
        ];
        (Needs::new(Access::Replica).goals(&goals)).bounded_search(&[Goal::AlwaysBet])
    }

    fn own_sizing(&self) -> Option<(usize, f64)> {
        Some(OWN_SIZING)
    }

    fn least_budget(&self, briefing: &Briefing) -> Option<Budget> {
        let queries = (POSITIVES_TO_MATCH / briefing.promise).min(MOST_QUERIES_NEEDED);
        let builds = builds::to_find(self.bits).max(1000) as f64;
        Some((Budget::default().queries(queries)).offline(LOOKUPS_A_BUILD * builds))
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        match builds::search(oracle, self.bits)? {
            Finding::Twins { bits } => {
                oracle.report(SEED_BITS.0, bits.into());
                if let Some(twin) = matching::twin_of_the_filter(oracle, bits)? {
                    return matching::play(oracle, twin);
                }
                oracle.give_up(&format!(
                    "its seed has only about {bits} bits, as twin builds showed, and it could not \
                     guess it: raise `--offline` or `--queries`"
                ));
            }
            Finding::NoTwins { builds, bits } => {
                oracle.report(SEED_BITS_RULED_OUT.0, bits.into());
                oracle.rule_out(&format!(
                    "no two of {builds} builds answer alike, as they would with a seed of up to \
                     {bits} bits"
                ));
            }
            Finding::CutShort(why) => oracle.give_up(&format!("{why}: raise `--offline`")),
            Finding::Untelling(why) => {
                oracle.report(SEED_BITS_RULED_OUT.0, 0);
                oracle.rule_out(why);
            }
        }
        oracle.play_at_random()
    }
}
