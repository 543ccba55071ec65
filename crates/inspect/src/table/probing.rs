//! The rate of a double-hashed table, from probes of its bits.
//!
//! It has two parts. A few items probe one spot twice, and so pass far more often than the rest.
//! They can be most of a small table's rate and yet too rare to meet, so they are drawn on purpose.
//! All other items are drawn as they come. Where they bear out `fill^k` and that is the more
//! precise, it stands for them. The interval is always the one that the probes give.

use filterduel_core::rand::{Rng, RngExt};

use super::hashing::{Hashes, Probes, Spot};
use super::measured::Rate;
use super::store::{Held, Waiting};

/// Standard errors, as shares of the whole rate: that which is sought while it comes cheap, and
/// that which is sought for as long as the work allows.
const FINE: f64 = 0.005;
const FAIR: f64 = 0.015;
const CHEAP_WINDOWS: f64 = 32_768.0;
/// No more is spent on a rate below this share of the one that the table's hashes are meant for.
const NEGLIGIBLE: f64 = 5e-4;
/// The most probes for a table, and for each of its bits, so that a file takes time in step with its size.
const MOST_WORK: u64 = 1 << 25;
const WORK_PER_BIT: u64 = 8192;
/// Each so many tables in a file get less of that than the last, down to one part in 64.
const FIRST_TABLES: u64 = 8;
/// The items that repeat a spot may take one part in this many of that.
const REPEATS_SHARE: u64 = 8;
const FEW_HITS: f64 = 3.0;
const ROUND: usize = 256;

/// What came before a table in its file.
#[derive(Clone, Copy, Default)]
pub(crate) struct Earlier {
    pub(crate) tables: u64,
    /// The rate of the same filter's layers, beside which less precision is needed.
    pub(crate) rate: f64,
}

/// Draws of a number whose mean times `unit` is a part of the rate.
#[derive(Default)]
struct Draws {
    unit: f64,
    count: f64,
    sum: f64,
    squares: f64,
}

impl Draws {
    fn of(unit: f64) -> Self {
        Self {
            unit,
            ..Self::default()
        }
    }

    fn add(&mut self, value: f64) {
        self.count += 1.0;
        self.sum += value;
        self.squares += value * value;
    }

    /// What one more in the sum would add.
    fn grain(&self) -> f64 {
        self.unit / self.count.max(1.0)
    }

    fn mean(&self) -> f64 {
        self.sum * self.grain()
    }

    /// The standard error, with a floor that lets no hits mean fewer than three.
    fn error(&self) -> f64 {
        let spread = self.squares - self.sum * self.sum / self.count.max(1.0);
        (spread.max(0.0) + 2.4).sqrt() * self.grain()
    }
}

pub(super) struct Probing<R> {
    probes: Probes,
    rng: R,
    /// The share of set bits that a probe meets.
    fill: f64,
    earlier: Earlier,
    repeating: Draws,
    others: Draws,
    spots: Vec<Spot>,
}

impl<R: Rng> Probing<R> {
    /// For a table that is neither empty nor full.
    pub(super) fn new(probes: Probes, rng: R, fill: f64, earlier: Earlier) -> Self {
        Self {
            probes,
            rng,
            fill,
            earlier,
            repeating: Draws::of(fill / probes.modulus() as f64),
            others: Draws::of(1.0 / 64.0),
            spots: Vec::new(),
        }
    }

    pub(super) fn of_held(mut self, held: &Held) -> Rate {
        let mut work = 0;
        let mut probe = |this: &mut Self| {
            for _ in 0..ROUND {
                let hashes = this.probes.draw(&mut this.rng);
                let hits = held.hits(hashes, &mut work);
                work += this.add_window(hashes, hits);
                if work >= this.most_work() {
                    return false;
                }
            }
            true
        };
        probe(&mut self);
        self.draw_repeating(
            |rng| held.any_set_bit(rng),
            |position| f64::from(held.is_set(position)),
        );
        while !self.is_precise() && probe(&mut self) {}
        let is_rough = self.others.error() > self.formula_error() || self.others.sum < FEW_HITS;
        match is_rough && self.bears_out_formula() {
            true => self.rate(self.formula()),
            false => self.rate(self.others.mean()),
        }
    }

    pub(super) fn of_passed(mut self, waiting: &Waiting) -> Rate {
        for (hashes, present) in &waiting.windows {
            self.add_window(*hashes, present.count_ones());
        }
        let (reach, fill) = (self.probes.reach(), self.fill);
        self.draw_repeating(|rng| rng.random_range(0..reach), |_| fill);
        // These probes are the same for every file, so one could be made to fail just them.
        let is_higher = !self.bears_out_formula() && self.others.mean() > self.formula();
        self.rate(if is_higher {
            self.others.mean()
        } else {
            self.formula()
        })
    }

    fn most_work(&self) -> u64 {
        (self.probes.bits * WORK_PER_BIT).min(MOST_WORK)
            / (1 + self.earlier.tables / FIRST_TABLES).min(64)
    }

    fn pairs(&self) -> f64 {
        f64::from(self.probes.count) * f64::from(self.probes.count - 1) / 2.0
    }

    /// The other items' part of the rate, if their probes were independent.
    fn formula(&self) -> f64 {
        let share = (-self.pairs() / self.probes.modulus() as f64).exp();
        share * self.fill.powi(self.probes.count as i32)
    }

    /// About how far honest keys take the truth from that: an item may share a member's step, and
    /// start on one of its first few spots.
    fn formula_error(&self) -> f64 {
        let members_per_bit = -(-self.fill).ln_1p() / f64::from(self.probes.count);
        6.0 * members_per_bit / self.probes.bits as f64
    }

    fn bears_out_formula(&self) -> bool {
        let if_it_held = (self.formula() * self.others.grain()).sqrt();
        (self.others.mean() - self.formula()).abs() <= 3.0 * self.others.error().max(if_it_held)
    }

    fn whole(&self) -> f64 {
        self.earlier.rate + self.repeating.mean() + self.others.mean().max(self.formula())
    }

    fn is_precise(&self) -> bool {
        let (error, whole) = (self.others.error(), self.whole());
        let formula_will_do = self.formula_error() <= FAIR * whole && self.bears_out_formula();
        let is_negligible =
            whole + 2.0 * error <= NEGLIGIBLE * 0.5f64.powi(self.probes.count as i32);
        error <= FINE * whole
            || self.others.count >= CHEAP_WINDOWS
                && (error <= FAIR * whole || formula_will_do || is_negligible)
    }

    /// Gives the probes that this took.
    fn add_window(&mut self, hashes: Hashes, hits: u32) -> u64 {
        let counts = hits > 0 && self.probes.repeats(hashes, &mut self.spots) == 0;
        self.others.add(if counts { hits.into() } else { 0.0 });
        if hits > 0 {
            self.probes.count.into()
        } else {
            0
        }
    }

    /// `chance` says how likely a position is to be set.
    fn draw_repeating(&mut self, set_bit: impl Fn(&mut R) -> u64, chance: impl Fn(u64) -> f64) {
        if self.probes.count == 1 {
            // One probe repeats nothing, so this part is exactly 0.
            self.repeating = Draws::of(0.0);
            return;
        }
        let most = self.most_work() / REPEATS_SHARE / u64::from(self.probes.count);
        loop {
            for _ in 0..(ROUND as u64).min(most + 1) {
                let position = set_bit(&mut self.rng);
                let weight = self.repeating_at(position, &chance);
                self.repeating.add(self.pairs() * weight);
            }
            if self.repeating.error() <= FAIR * self.whole() || self.repeating.count >= most as f64
            {
                return;
            }
        }
    }

    /// Karp and Luby's estimate for a union: make one pair of a random item's probes land on this
    /// position, in each way that a small change of its step allows, and share each hit among all
    /// of its pairs that coincide.
    fn repeating_at(&mut self, position: u64, chance: impl Fn(u64) -> f64) -> f64 {
        let (probes, rng) = (self.probes, &mut self.rng);
        let target = position << probes.dropped() | rng.random_range(0..1 << probes.dropped());
        let one = rng.random_range(0..probes.count);
        let other = (one + rng.random_range(1..probes.count)) % probes.count;
        let (first, second) = (one.min(other), one.max(other));
        let mut hashes = probes.draw(rng);
        let shift = probes.distance(probes.spot(hashes, first), target);
        hashes.start = hashes.start.wrapping_add(shift);

        let (gap, apart) = (
            probes.distance(probes.spot(hashes, second), target),
            u64::from(second - first),
        );
        let gaps = (0..apart).map(|turns| gap + turns * probes.modulus());
        let mut weight = 0.0;
        for change in gaps.filter(|gap| gap % apart == 0).map(|gap| gap / apart) {
            let hashes = Hashes {
                start: hashes.start.wrapping_sub(change * u64::from(first)),
                step: hashes.step.wrapping_add(change),
            };
            let spot = |index| probes.spot(hashes, index);
            let may_pass = |index| chance(probes.position(spot(index))) > 0.0;
            let lands = spot(first) == spot(second) && spot(first).residue == target;
            if lands && (0..probes.count).all(may_pass) {
                let repeats = probes.repeats(hashes, &mut self.spots);
                self.spots.dedup_by_key(|spot| probes.position(*spot));
                let rest = self.spots.iter().map(|spot| probes.position(*spot));
                let passes: f64 = rest.filter(|own| *own != position).map(&chance).product();
                weight += passes / repeats as f64;
            }
        }
        weight
    }

    fn rate(&self, others: f64) -> Rate {
        let value = (self.repeating.mean() + others).min(1.0);
        let probed = self.repeating.mean() + self.others.mean();
        let margin = 1.96 * self.repeating.error().hypot(self.others.error());
        let certain = self.repeating.mean() - 1.96 * self.repeating.error();
        Rate {
            value,
            low: (probed - margin).max(certain).clamp(0.0, value),
            high: (probed + margin).clamp(value, 1.0),
        }
    }
}
