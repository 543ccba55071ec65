//! What these games share: their family, and whom they admit.

use filterduel_core::{Ability, Access, Error, Goal, Result};

use crate::{Matchup, Rules};

const FAMILY: &str = "upkeep";
pub(super) const MAX_ITEMS: usize = 100_000_000;

/// The rules of a game that needs these abilities, and gives `fill` times the capacity.
pub(super) fn rules(abilities: &[Ability], fill: usize) -> Rules {
    let mut rules = Rules::new(FAMILY, Goal::Count);
    let spares = abilities.iter().map(|ability| match ability {
        // The saved form, and the filter that is loaded from it.
        Ability::Save => 2,
        Ability::Copy | Ability::Union => 1,
        _ => 0,
    });
    (rules.spare_filters, rules.fill) = (spares.sum(), fill);
    rules.abilities = abilities.to_vec();
    rules
}

/// Refuses an attacker, and a filter filled to `factor` times its capacity that would not fit.
pub(super) fn admit(matchup: &Matchup, factor: usize) -> Result<()> {
    if matchup.needs.access != Access::Honest {
        return Err(Error::unsupported("this game is for honest traffic"));
    }
    let n = matchup.settings.n;
    if n.saturating_mul(factor) > MAX_ITEMS {
        let cause = format!("{factor} times {n} items do not fit in memory; lower `n`");
        return Err(Error::invalid(cause));
    }
    Ok(())
}
