//! Capacities and rates drawn from the seed. Faults sit at particular sizes, and most of all where
//! the keys or the bits of a table cross a power of two.

use std::f64::consts::LN_2;
use std::ops::Range;

use filterduel_core::rand::RngExt;
use filterduel_core::rand::seq::IndexedRandom;
use filterduel_core::{Facts, Seed, SeededRng, Spec};

/// A capacity and a rate.
type Point = (usize, f64);

const LARGEST_POWER: u32 = 20;
/// Up to this power of two, of keys and then of bits, a filter is filled on both sides of each.
const DENSE_KEYS: u32 = 16;
const DENSE_BITS: u32 = 20;
const KNIFE_EDGES: usize = 32;
/// A multiple of this is a whole number of bytes, of words and of cache lines.
const BLOCK_BITS: f64 = 512.0;
/// Far below what a 32-bit float keeps, and far above the error of a 64-bit one.
const HAIR: f64 = 1e-11;
const LADDER_START: usize = 1200;
const RUNGS: u32 = 36;
const ROUND_RATES: [f64; 9] = [0.1, 0.05, 0.03, 0.01, 0.01, 1e-3, 1e-4, 1e-6, 1e-8];
const HIGHEST_RATE: f64 = 0.3;
/// Where sizing formulas give no bits, no hashes, or more hashes than a table has room for.
const CORNERS: [Point; 8] = [
    (1, 0.5),
    (1, 0.01),
    (1, 1e-8),
    (2, 0.1),
    (2, 1e-9),
    (3, 1e-8),
    (200, 0.6),
    (150, 0.75),
];

/// A thorough audit plays this many times the trials.
pub(crate) const THOROUGH_FACTOR: u64 = 8;

/// What an audit's checks size their cells by.
pub(crate) struct Draw {
    pub(crate) thorough: bool,
    /// What the filter promises where it is asked for 1%.
    pub(crate) own_rate: f64,
    pub(crate) facts: Facts,
    /// The other version, if one was given.
    pub(crate) against: Option<Spec>,
    pub(crate) sparse: Vec<Point>,
    pub(crate) full: Vec<Point>,
}

impl Draw {
    pub(crate) fn new(seed: u64, thorough: bool, facts: &Facts, against: Option<Spec>) -> Self {
        let promise = facts.promise.as_ref().map(|promise| promise.rate);
        let mut sizes = Sizes(Seed::new(seed).child("sizes").rng());
        let draws = 0..if thorough { 3 } else { 1 };
        Self {
            thorough,
            own_rate: promise.filter(|rate| *rate > 0.0).unwrap_or(0.01),
            facts: facts.clone(),
            against,
            sparse: draws.clone().flat_map(|_| sizes.sparse()).collect(),
            full: draws.flat_map(|_| sizes.full(thorough)).collect(),
        }
    }
}

struct Sizes(SeededRng);

impl Sizes {
    /// Some 330 sizes, at which a filter gets only a few items.
    fn sparse(&mut self) -> Vec<Point> {
        let mut capacities = Vec::new();
        for power in (0..=LARGEST_POWER).map(|exponent| 1 << exponent) {
            capacities.extend([power - 1, power, power + 1]);
            // Allocating and saving are what cost here.
            let draws = if power >> DENSE_KEYS == 0 { 14 } else { 2 };
            capacities.extend((0..draws).map(|_| self.0.random_range(power / 2..power) + 1));
        }
        let mut points = self.with_rates(capacities, 1e-9);
        points.extend((0..KNIFE_EDGES).map(|turn| self.knife_edge(turn)));
        points
    }

    /// A size whose bits, or else whose hashes, lie a hair to one side of where any rounding steps.
    /// A rate that is saved with fewer digits then comes back as another table, even a small one.
    fn knife_edge(&mut self, turn: usize) -> Point {
        let n = self.0.random_range(200..3000);
        let hashes: f64 = self.0.random_range(4.0..20.0);
        let edge = match turn / 2 % 4 {
            0 => (2.0 * hashes).round() / 2.0,
            _ => (n as f64 * hashes / LN_2 / BLOCK_BITS).round() * BLOCK_BITS * LN_2 / n as f64,
        };
        let rate = (-edge * [1.0 - HAIR, 1.0 + HAIR][turn % 2]).exp2();
        (n, format!("{rate:.13e}").parse().unwrap_or(rate))
    }

    /// Some 140 sizes, at which it is filled.
    fn full(&mut self, thorough: bool) -> Vec<Point> {
        let mut capacities = Vec::new();
        let (keys, bits) = match thorough {
            true => (LARGEST_POWER, DENSE_BITS + 4),
            false => (DENSE_KEYS, DENSE_BITS),
        };
        for power in (1..=keys).map(|exponent| 1 << exponent) {
            let (below, above) = (self.scaled(power, 0.97..1.0), self.scaled(power, 1.0..1.03));
            capacities.extend([below, above + 1, self.scaled(power, 0.55..0.95)]);
            capacities.extend((power <= 1 << 12).then_some(power));
        }
        let mut points = self.with_rates(capacities, 1e-6);
        for power in (7..=bits).map(|exponent| 1 << exponent) {
            // A table that is rounded up has least to spare just below, and one rounded down too.
            let ordinary = *[0.01, 0.01, 1e-3].choose(&mut self.0).unwrap_or(&0.01);
            points.push((self.keys_for(power, 0.96..0.985, ordinary), ordinary));
            let any = self.rate(1e-6);
            points.push((self.keys_for(power, 1.0..1.04, any), any));
        }
        // Wherever a table's size steps up, it does so once in each doubling of the capacity.
        let start = self.scaled(LADDER_START, 1.0..2.0) as f64;
        let rung = |step| (start * (f64::from(step) / f64::from(RUNGS)).exp2()) as usize;
        points.extend((0..RUNGS).map(|step| (rung(step), 0.01)));
        // Filling costs most here. A short hash or a cap shows best where the rate is low.
        for (exponent, share, lowest, highest) in [
            (17, 1.0..1.4, 1e-7, 1e-5),
            (18, 0.8..1.0, 1e-4, 0.01),
            (19, 0.6..0.8, 1e-3, 0.05),
            (20, 1.0..1.02, 8e-6, 2e-5),
        ] {
            points.push((
                self.scaled(1 << exponent, share),
                self.between(lowest, highest),
            ));
        }
        points
    }

    fn with_rates(&mut self, capacities: Vec<usize>, lowest: f64) -> Vec<Point> {
        let capacities = capacities.into_iter().filter(|n| *n > 0);
        let points = capacities.map(|n| match n >> DENSE_KEYS {
            0 => (n, self.rate(lowest)),
            _ => (n, self.rate(1e-5)),
        });
        CORNERS.into_iter().chain(points).collect()
    }

    fn scaled(&mut self, size: usize, share: Range<f64>) -> usize {
        (size as f64 * self.0.random_range(share)) as usize
    }

    /// The keys for which the textbook gives about this share of these bits.
    fn keys_for(&mut self, bits: usize, share: Range<f64>, rate: f64) -> usize {
        let keys = self.scaled(bits, share) as f64 * LN_2 * LN_2 / -rate.ln();
        keys.ceil() as usize
    }

    /// As often one that people type as one of many digits, which a careless save would round.
    fn rate(&mut self, lowest: f64) -> f64 {
        let round = ROUND_RATES.choose(&mut self.0).copied();
        let round = round.filter(|rate| *rate >= lowest && self.0.random());
        round.unwrap_or_else(|| self.between(lowest, HIGHEST_RATE))
    }

    fn between(&mut self, lowest: f64, highest: f64) -> f64 {
        let rate = self.0.random_range(lowest.ln()..highest.ln()).exp();
        // Through text, so that the last bit of a logarithm cannot differ between machines.
        format!("{rate:.8e}").parse().unwrap_or(rate)
    }
}
