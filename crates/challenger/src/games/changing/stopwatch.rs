//! What `timing` access sees of a lookup.

use std::f64::consts::TAU;
use std::time::Instant;

use filterduel_core::rand::RngExt;
use filterduel_core::{Filter, Item, Lookup, Result, Seed, SeededRng};

/// By default it gives the exact count of memory accesses.
#[derive(Default)]
pub(super) struct Stopwatch {
    clock: bool,
    /// The standard deviation of normal noise, and its source.
    noise: Option<(f64, SeededRng)>,
}

impl Stopwatch {
    pub(super) fn new(clock: bool, noise: f64, referee: &mut SeededRng) -> Self {
        // Noise drawn from the referee's own generator would give its probes away.
        let noise = (noise > 0.0).then(|| (noise, referee.random::<Seed>().rng()));
        Self { clock, noise }
    }

    pub(super) fn time(&mut self, filter: &mut dyn Filter, item: &Item) -> Result<Lookup> {
        let mut lookup = if self.clock {
            let start = Instant::now();
            let positive = filter.contains(item)?;
            Lookup::new(positive, start.elapsed().as_nanos() as f64)
        } else {
            let (positive, accesses) = filter.contains_counted(item)?;
            Lookup::new(positive, accesses.into())
        };
        if let Some((deviation, rng)) = &mut self.noise {
            // Box and Muller's transform.
            let radius = (-2.0 * (1.0 - rng.random::<f64>()).ln()).sqrt();
            lookup.cost += *deviation * radius * (TAU * rng.random::<f64>()).cos();
        }
        Ok(lookup)
    }
}
