//! The security claims as games. In each, the adversary gets one party's view and makes one guess.

pub mod rejects;
mod seat;
mod subjects;
pub mod summand;
pub mod ucb;

use filterduel::game::Game;
use filterduel::{Design, Entry, Registry, Result};

pub use seat::{Guess, Look};

pub(crate) fn register(registry: &mut Registry) -> Result<()> {
    let protocols: [Entry<dyn Design>; 3] = [
        Entry::of::<crate::rejects::Setting>(
            "secure_rejects",
            "Finds the best arm, under Paillier",
        )
        .cites("Lombard-Platet 2021, Algorithm 7"),
        Entry::of::<crate::ucb::Setting>("ucb_ds", "UCB on a ring of nodes, under AES-CBC")
            .cites("Lombard-Platet 2021, Algorithms 8 and 9"),
        Entry::of::<subjects::Refined>("ucb_ds2", "UCB-DS, with the ring's leader encrypted")
            .cites("Lombard-Platet 2021, Algorithm 10"),
    ];
    let games: [Entry<dyn Game>; 3] = [
        Entry::of::<rejects::Claim>("rejects_guess", "Guess an arm's sum or rank from one seat")
            .cites("Lombard-Platet 2021, section 6.3"),
        Entry::of::<summand::WhichSummand>("which_summand", "Tell which ciphertext is in a sum")
            .cites("Lombard-Platet 2021, Lemma 6.3.2"),
        Entry::of::<ucb::Claim>("ucb_guess", "Guess a pulled arm or a reward from one seat")
            .cites("Lombard-Platet 2021, section 7.4"),
    ];
    for protocol in protocols {
        registry.add(protocol.for_study())?;
    }
    for game in games {
        registry.add(game)?;
    }
    Ok(())
}
