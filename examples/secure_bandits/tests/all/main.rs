//! Every test of the package, in one binary.

mod ciphers;
mod command;
mod games;
mod rejects;
mod ucb;

use proptest::test_runner::{Config, RngSeed};

/// The shortest modulus, for speed.
const KEY_BITS: u32 = 128;

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}
