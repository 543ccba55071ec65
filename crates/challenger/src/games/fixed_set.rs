//! The five games of Naor and Oved, on a set that does not change.

mod always_bet;
mod bet_or_pass;
mod expected_count;
pub(super) mod family;
mod monotone;
mod monotone_tests;
mod semi_adaptive;

use filterduel_core::vocabulary::MONOTONE;
use filterduel_core::{Entry, MonotoneTest, Registry, Result};

use crate::Game;
const PAPER: &str = "Naor and Oved, Bet-or-Pass (2022), section 3";

pub(super) fn register(registry: &mut Registry) -> Result<()> {
    let games: [Entry<dyn Game>; _] = [
        Entry::of::<always_bet::AlwaysBet>(
            "always_bet",
            "After its queries, the adversary must bet on a fresh false positive",
        ),
        Entry::of::<bet_or_pass::BetOrPass>(
            "bet_or_pass",
            "The adversary may pass, and profits if its bets beat the promise",
        ),
        Entry::of::<monotone::Monotone>(
            MONOTONE,
            "The false positives must pass a test no more often than biased coins do",
        ),
        Entry::of::<expected_count::ExpectedCount>(
            "expected_count",
            "Counts the distinct false positives among the queries",
        ),
        Entry::of::<semi_adaptive::SemiAdaptive>(
            "semi_adaptive",
            "The adversary commits to its queries before the build, then bets on one of them",
        ),
    ];
    let tests: [Entry<dyn MonotoneTest>; _] = [
        Entry::of::<monotone_tests::CountAbove>("count_above", "More than w false positives"),
        Entry::of::<monotone_tests::RunOf>("run_of", "w false positives in a row"),
        Entry::of::<monotone_tests::Position>("position", "A false positive at query i, from 1"),
    ];
    for game in games {
        registry.add(game.cites(PAPER))?;
    }
    for test in tests {
        registry.add(test.cites(PAPER))?;
    }
    Ok(())
}
