//! Games in which the adversary inserts and removes.

mod churn;
mod coverage;
mod deletion;
mod equations;
mod family;
mod filling;
mod fpp_step;
mod ledger;
mod lockout;
mod pollution;
mod probes;
mod stopwatch;

use filterduel_core::{Entry, Registry, Result};

use crate::Game;

pub(super) fn register(registry: &mut Registry) -> Result<()> {
    let paper = "Reviriego and Rottenstreich, Pollution Attacks on Counting Bloom Filters (2020)";
    let games: [Entry<dyn Game>; _] = [
        Entry::of::<pollution::Pollution>(
            "pollution",
            "The adversary leaves n items in the filter, and the referee measures its rate",
        )
        .cites(paper),
        Entry::of::<coverage::Coverage>(
            "coverage",
            "The adversary must make given targets positive without inserting them",
        )
        .cites(paper),
        Entry::of::<deletion::Deletion>(
            "deletion",
            "The adversary must make someone else's member read absent",
        )
        .variant("removes: own"),
        Entry::of::<lockout::Lockout>(
            "lockout",
            "With a tenth of the capacity in inserts, the adversary must make a half-full filter refuse one",
        ),
        Entry::of::<churn::Churn>(
            "churn",
            "Honest inserts and removals, up to and past capacity, must lose no member",
        ),
        Entry::of::<fpp_step::FppStep>(
            "fpp_step",
            "The adversary fills the filter, and the referee measures what one more insert adds to its rate",
        )
        .cites(paper),
    ];
    for game in games {
        registry.add(game)?;
    }
    Ok(())
}
