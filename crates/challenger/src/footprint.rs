//! An estimate of the memory that one trial takes, made before any is played.

use filterduel_core::{Ability, Access, Item};

use crate::{Matchup, Rules};

const ITEM: f64 = size_of::<Item>() as f64;
/// An item in a hash table that is about half full, with its count.
const TABLED_ITEM: f64 = 2.0 * (ITEM + 9.0);
/// A member's place in a set's index.
const INDEXED: f64 = 10.0;
/// An attack on copies keeps about this many at once.
const COPIES: f64 = 2.0;

/// The bytes of one trial under these rules: the filters, the set, and what the referee
/// remembers. What an adversary or a plug-in's game keeps for itself is not known.
pub fn footprint(matchup: &Matchup, rules: &Rules) -> u64 {
    let fill = rules.fill as f64;
    let (n, queries) = (
        fill * matchup.settings.n as f64,
        matchup.settings.queries as f64,
    );
    let mut filters = 1.0 + rules.spare_filters as f64;
    if matchup.needs.access.grants(Access::Replica) {
        filters += COPIES;
    }
    let items = if rules.abilities.contains(&Ability::Stream) {
        0.0
    } else if rules.abilities.contains(&Ability::Insert) {
        // An honest filter and its set stand beside the one that the adversary fills.
        filters += 1.0;
        n * (2.0 * ITEM + TABLED_ITEM)
    } else {
        let is_indexed = matchup.keys.is_some() || matchup.needs.access != Access::Honest;
        let remembered = match matchup.facts.can(Ability::Steady) {
            true => queries * matchup.promise().rate,
            false => queries,
        };
        let remembered = remembered * f64::from(u8::from(rules.goal.scores_queries()));
        n * (ITEM + if is_indexed { INDEXED } else { 0.0 }) + remembered * TABLED_ITEM
    };
    // The bytes are those of a filter at its capacity.
    if matchup.facts.can(Ability::Grow) {
        filters += fill - 1.0;
    }
    (filters * matchup.filter_bytes as f64 + items) as u64
}
