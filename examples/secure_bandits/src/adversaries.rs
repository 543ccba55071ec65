//! Curious parties. Each has its party's view and keys, and nothing else.

mod blind;
mod curious;
mod eavesdropper;
mod evidence;
mod guessing;
mod inference;
mod posterior;
mod ring;

use filterduel::{Adversary, Entry, Registry, Result};

pub(crate) fn register(registry: &mut Registry) -> Result<()> {
    let adversaries: [Entry<dyn Adversary>; 6] = [
        Entry::of::<blind::Blind>("blind", "Ignores its view, and so checks the promise"),
        Entry::of::<curious::Curious>("curious", "Pieces together a view of Successive Rejects"),
        Entry::of::<ring::Leader>("leader", "Bets on the ring's leader so far"),
        Entry::of::<ring::OwnPulls>("own_pulls", "Bets on itself if it was pulled often"),
        Entry::of::<eavesdropper::Eavesdropper>("eavesdropper", "Compares lengths and repeats"),
        Entry::of::<inference::Inference>("inference", "Weighs the runs of UCB that fit its view"),
    ];
    for adversary in adversaries {
        registry.add(adversary)?;
    }
    Ok(())
}
