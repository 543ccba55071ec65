//! Chooses the thresholds, and the rate of each region of scores between them.
//!
//! For fixed regions, memory is best spent when each rate is in proportion to the region's members
//! over its traffic (Vaidya and others, Partitioned Learned Bloom Filters). That leaves one free
//! factor, the level, which a bisection fits to the target.

use std::f64::consts::LN_2;
use std::slice;

use filterduel_stats::hybrid::routed_rate;

use super::census::{Census, Region};
use crate::rates::MAX_HASHES;

/// No backup is sized for less, since 64 hashes can do little better.
const LOWEST_RATE: f64 = 1e-19;
/// The natural logarithms of the levels searched.
const LOG_LEVELS: (f64, f64) = (-90.0, 30.0);
const BISECTIONS: u32 = 32;
const PARTITION_ROUNDS: u32 = 4;

/// What a filter is sized by.
#[derive(Clone, Copy)]
pub(super) enum Target {
    Rate(f64),
    /// The memory for all its Bloom filters.
    Bits(f64),
}

/// How a filter is put together.
#[derive(Clone, Copy)]
pub(super) struct Scheme {
    pub(super) regions: usize,
    /// Whether the top region's Bloom filter holds the whole set and stands before the model.
    pub(super) sandwich: bool,
    /// Whether the model sees items only through a secret permutation.
    pub(super) permuted: bool,
    pub(super) top: Top,
}

/// What checks the items that the model accepts.
#[derive(Clone, Copy)]
pub(super) enum Top {
    /// Nothing.
    Open,
    /// A Bloom filter, where one pays on benign traffic.
    Optional,
    /// A sandwich's front filter, with this share of the memory.
    Front(f64),
    /// A Bloom filter always. The promise is then the weakest route's rate.
    Guarded {
        /// The share of queries that the sizing expects on the weakest route by an adversary's choice.
        attacked: f64,
        /// The top backup's share of the memory, where the user fixes it.
        split: Option<f64>,
    },
}

/// Regions, and the chance that a non-member in each is positive.
pub(super) struct Layout {
    pub(super) regions: Vec<Region>,
    pub(super) rates: Vec<f64>,
    level: f64,
    /// Memory where the target is a rate, and rate where it is memory.
    cost: f64,
}

/// The textbook memory of a Bloom filter with the best whole number of hashes.
pub(super) fn bits_per_key(rate: f64) -> f64 {
    if rate >= 1.0 {
        return 0.0;
    }
    best_over_hashes(-rate.log2(), |k| k / -(-rate.powf(1.0 / k)).ln_1p())
}

/// The inverse of [`bits_per_key`].
fn rate_of(bits_per_key: f64) -> f64 {
    let rate = |k: f64| (-(-k / bits_per_key).exp_m1()).powf(k);
    best_over_hashes(bits_per_key * LN_2, rate)
}

fn best_over_hashes(ideal: f64, cost: impl Fn(f64) -> f64) -> f64 {
    let fewer = ideal.floor().clamp(1.0, f64::from(MAX_HASHES - 1));
    cost(fewer).min(cost(fewer + 1.0))
}

pub(super) struct Search<'a> {
    pub(super) census: Census<'a>,
    pub(super) scheme: Scheme,
    pub(super) target: Target,
}

impl Search<'_> {
    /// The cheapest layout that meets the target.
    pub(super) fn best(&self) -> Option<Layout> {
        let mut candidates = self.census.candidates();
        if !matches!(self.scheme.top, Top::Guarded { .. }) {
            // A model that accepts nothing meets any target, however few keys vouch for it.
            candidates.push(f64::INFINITY);
        }
        let halves = candidates
            .iter()
            .flat_map(|cut| self.layouts(slice::from_ref(cut)));
        let mut best = cheapest(halves)?;
        if self.scheme.regions > 2 {
            for _ in 0..PARTITION_ROUNDS {
                let cuts = self.partition(&candidates, best.level);
                best = cheapest([best].into_iter().chain(self.layouts(&cuts)))?;
            }
        }
        let Top::Guarded { split, .. } = self.scheme.top else {
            return Some(best);
        };
        // The threshold stays, and the level is fitted again, now to the rate that is promised.
        let weakest = |_: &[Region], rates: &[f64]| rates.iter().copied().fold(0.0, f64::max);
        match split {
            Some(split) => self.fit(best.regions, weakest, |regions, level| {
                self.split_rates(regions, level, split)
            }),
            None => self.fit(best.regions, weakest, |regions, level| {
                self.rates(regions, level, false)
            }),
        }
    }

    /// Each Bloom filter's members and rate, in the order of the regions.
    pub(super) fn stages(&self, regions: &[Region], rates: &[f64]) -> Vec<(usize, f64)> {
        match (regions, rates) {
            ([low, _], [both, front]) if self.scheme.sandwich => {
                vec![(low.members, both / front), (self.census.n, *front)]
            }
            _ => (regions.iter().map(|region| region.members))
                .zip(rates.iter().copied())
                .collect(),
        }
    }

    /// The layouts with these cuts that meet the target.
    fn layouts(&self, cuts: &[f64]) -> impl Iterator<Item = Layout> {
        let mut regions = self.census.regions(cuts);
        let open_tops: &[bool] = match self.scheme.top {
            Top::Open => &[true],
            Top::Optional => &[true, false],
            Top::Front(_) => &[false],
            Top::Guarded { attacked, .. } => {
                for (region, attack) in regions.iter_mut().rev().zip([attacked, 0.0]) {
                    region.traffic = (1.0 - attacked) * region.traffic + attack;
                }
                &[false]
            }
        };
        open_tops.iter().filter_map(move |open_top| {
            self.fit(regions.clone(), traffic_rate, |regions, level| {
                match self.scheme.top {
                    Top::Front(share) => self.front_rates(regions, level, share),
                    _ => self.rates(regions, level, *open_top),
                }
            })
        })
    }

    fn rates(&self, regions: &[Region], level: f64, open_top: bool) -> Vec<f64> {
        let rate = |region: &Region| proportional(level, region.members, region.traffic);
        let mut rates: Vec<f64> = regions.iter().map(rate).collect();
        if open_top {
            rates[regions.len() - 1] = 1.0;
        }
        // A front filter serves both regions, and so does the rate that an adversary aims at.
        if let ([low, high], [low_rate, high_rate]) = (regions, &rates[..])
            && low_rate > high_rate
        {
            let members = low.members + high.members;
            rates.fill(proportional(level, members, low.traffic + high.traffic));
        }
        rates
    }

    /// The rates under the user's split, where the smaller part is a plain filter of rate `level`.
    fn split_rates(&self, regions: &[Region], level: f64, split: f64) -> Vec<f64> {
        let bits = self.split_bits(level, split);
        let rate = |(region, share): (&Region, f64)| {
            rate_of(share * bits / region.members as f64).max(LOWEST_RATE)
        };
        regions.iter().zip([1.0 - split, split]).map(rate).collect()
    }

    /// The same for a sandwich, whose front filter holds the whole set and serves both regions.
    fn front_rates(&self, regions: &[Region], level: f64, share: f64) -> Vec<f64> {
        let bits = self.split_bits(level, share);
        let rate = |bits: f64, members: usize| rate_of(bits / members as f64).max(LOWEST_RATE);
        let front = rate(share * bits, self.census.n);
        vec![
            front * rate((1.0 - share) * bits, regions[0].members),
            front,
        ]
    }

    /// The memory whose smaller part, under this split, is a plain filter of rate `level`.
    fn split_bits(&self, level: f64, split: f64) -> f64 {
        // The ideal size, since the real one jumps to zero as the level reaches 1.
        let smaller = self.census.n as f64 * level.recip().ln().max(0.0) / (LN_2 * LN_2);
        smaller / split.min(1.0 - split)
    }

    /// Finds the level at which `rates` just meet the target, if any does.
    fn fit(
        &self,
        regions: Vec<Region>,
        overall: impl Fn(&[Region], &[f64]) -> f64,
        rates: impl Fn(&[Region], f64) -> Vec<f64>,
    ) -> Option<Layout> {
        let memory = |rates: &[f64]| -> f64 {
            let stages = self.stages(&regions, rates).into_iter();
            stages.map(|(n, rate)| n as f64 * bits_per_key(rate)).sum()
        };
        let meets = |log_level: f64| {
            let rates = rates(&regions, log_level.exp());
            match self.target {
                Target::Rate(most) => overall(&regions, &rates) <= most,
                Target::Bits(most) => memory(&rates) <= most,
            }
        };
        let (mut safe, mut bold) = match self.target {
            Target::Rate(_) => LOG_LEVELS,
            Target::Bits(_) => (LOG_LEVELS.1, LOG_LEVELS.0),
        };
        if !meets(safe) {
            return None;
        }
        for _ in 0..BISECTIONS {
            let middle = f64::midpoint(safe, bold);
            *(if meets(middle) { &mut safe } else { &mut bold }) = middle;
        }
        let level = safe.exp();
        let rates = rates(&regions, level);
        let cost = match self.target {
            Target::Rate(_) => memory(&rates),
            Target::Bits(_) => overall(&regions, &rates),
        };
        Some(Layout {
            regions,
            rates,
            level,
            cost,
        })
    }

    /// The best cuts at one level. A level prices rate in bits, and so each region has a cost of
    /// its own, which dynamic programming can add up.
    fn partition(&self, candidates: &[f64], level: f64) -> Vec<f64> {
        let edges = [&[f64::NEG_INFINITY], candidates].concat();
        let cost = |from: usize, to: usize| {
            let region = self.census.region(edges[from]..edges[to]);
            let priced = |rate: f64| {
                region.members as f64 * bits_per_key(rate)
                    + region.traffic * rate / (level * LN_2 * LN_2)
            };
            priced(proportional(level, region.members, region.traffic)).min(priced(1.0))
        };
        let costs: Vec<Vec<f64>> = (0..edges.len())
            .map(|to| (0..to).map(|from| cost(from, to)).collect())
            .collect();
        // For each edge, the least cost of the scores below it, and the cuts that give it.
        let single = |costs: &Vec<f64>| (costs.first().copied().unwrap_or(0.0), Vec::new());
        let mut best: Vec<(f64, Vec<f64>)> = costs.iter().map(single).collect();
        for _ in 1..self.scheme.regions {
            for to in (2..edges.len()).rev() {
                for from in 1..to {
                    let total = best[from].0 + costs[to][from];
                    if total < best[to].0 {
                        best[to] = (total, [&best[from].1[..], &[edges[from]]].concat());
                    }
                }
            }
        }
        let cuts = best.pop().map(|(_, cuts)| cuts);
        cuts.filter(|cuts| !cuts.is_empty())
            .unwrap_or(vec![f64::INFINITY])
    }
}

fn proportional(level: f64, members: usize, traffic: f64) -> f64 {
    (level * members as f64 / traffic).clamp(LOWEST_RATE, 1.0)
}

/// A bound on the rate over all the regions' traffic.
pub(super) fn traffic_rate(regions: &[Region], rates: &[f64]) -> f64 {
    let traffic = regions.iter().map(|region| region.traffic);
    routed_rate(traffic.zip(rates.iter().copied()))
}

fn cheapest(layouts: impl Iterator<Item = Layout>) -> Option<Layout> {
    layouts.min_by(|left, right| left.cost.total_cmp(&right.cost))
}
