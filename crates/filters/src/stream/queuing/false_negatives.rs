//! How often a queue misses a duplicate of honest traffic: Theorems 4.5.2 and 4.5.4, and their repair.
//!
//! The theorems multiply the parts' chances of saying "unseen", as if each part had the duplicate
//! independently. That counts the case in which no part has it and it is no duplicate at all.

use filterduel_core::{Facts, UniformStream};

use super::layout::Layout;
use crate::rates::at_least_once;
use crate::stream::facts::{FINAL_FN, FINAL_FP};
use crate::stream::uniform;

/// A part's chances are worked out at this many fills, closer together where they change fastest.
const FILLS: u64 = 32;

/// The chances that a part errs on the next item, once it has taken `items`.
#[derive(Clone, Copy, Default)]
struct Fill {
    items: f64,
    false_positive: f64,
    false_negative: f64,
}

/// The chances that some parts all say "unseen" of a random letter, by whether any took it.
#[derive(Clone, Copy)]
struct Silence {
    taken: f64,
    not_taken: f64,
}

impl Silence {
    const OF_NO_PARTS: Self = Self {
        taken: 0.0,
        not_taken: 1.0,
    };

    fn and(self, other: Self) -> Self {
        Self {
            taken: self.taken * (other.taken + other.not_taken) + self.not_taken * other.taken,
            not_taken: self.not_taken * other.not_taken,
        }
    }
}

pub(super) struct FalseNegatives {
    layout: Layout,
    window: u64,
    stream: UniformStream,
    fills: Vec<Fill>,
    /// Of no full parts, of one, and so on.
    full: Vec<Silence>,
}

impl FalseNegatives {
    /// `part` gives a part's facts on a stream. The theorems need its chances of error, and parts
    /// that share out the window.
    pub(super) fn new(
        layout: Layout,
        window: u64,
        stream: UniformStream,
        part: impl Fn(UniformStream) -> Option<Facts>,
    ) -> Option<Self> {
        if layout.capacity != window / layout.parts {
            return None;
        }
        let most = layout.capacity.min(stream.length);
        let mut sizes: Vec<u64> = (0..=FILLS).map(|i| most * i * i / FILLS.pow(2)).collect();
        sizes.dedup();
        let fill = |items| {
            if items == 0 {
                return Some(Fill::default());
            }
            let theory = part(UniformStream::new(items, stream.alphabet))?.theory;
            Some(Fill {
                items: items as f64,
                false_positive: *theory.get(FINAL_FP)?,
                false_negative: *theory.get(FINAL_FN)?,
            })
        };
        let mut rates = Self {
            layout,
            window,
            stream,
            fills: sizes.into_iter().map(fill).collect::<Option<_>>()?,
            full: Vec::new(),
        };
        let one = rates.silence(rates.fill(layout.capacity as f64));
        let full = std::iter::successors(Some(Silence::OF_NO_PARTS), |some| Some(some.and(one)));
        rates.full = full.take(layout.parts as usize).collect();
        Some(rates)
    }

    /// Theorem 4.5.2: the chance of missing a duplicate that follows the stream.
    pub(super) fn stated_chance(&self) -> Option<f64> {
        let newest = self.stream.length % self.layout.capacity;
        Some(self.stated_for_full_parts()? * self.u(newest as f64))
    }

    /// Theorem 4.5.4: the share of the stream's duplicates that are missed.
    pub(super) fn stated_rate(&self) -> Option<f64> {
        let newest = uniform::mean(self.layout.capacity, |_| 1.0, |items| self.u(items));
        Some(self.stated_for_full_parts()? * newest)
    }

    /// What Theorem 4.5.2 should give.
    pub(super) fn chance(&self) -> f64 {
        let (length, capacity) = (self.stream.length, self.layout.capacity);
        self.chance_in(length / capacity, (length % capacity) as f64)
    }

    /// What Theorem 4.5.4 should give. It also counts the rotations that fill the first window.
    pub(super) fn rate(&self) -> f64 {
        let (length, capacity) = (self.stream.length, self.layout.capacity);
        let whole = length / capacity;
        let settled = self.window.div_ceil(capacity).min(whole);
        // Each is a rotation, its items, and how many rotations are like it.
        let filling = (0..settled).map(|rotation| (rotation, capacity, 1));
        let rest = [
            (settled, capacity, whole - settled),
            (whole, length % capacity, 1),
        ];
        let (mut missed, mut duplicates) = (0.0, 0.0);
        for (rotation, items, times) in filling.chain(rest) {
            let duplicate = |newest| self.among(self.reach(rotation, newest));
            let found = (items * times) as f64 * uniform::mean(items, |_| 1.0, duplicate);
            missed += found * uniform::mean(items, duplicate, |i| self.chance_in(rotation, i));
            duplicates += found;
        }
        if missed > 0.0 {
            missed / duplicates
        } else {
            0.0
        }
    }

    /// The theorems speak of streams longer than the window.
    fn stated_for_full_parts(&self) -> Option<f64> {
        let Layout { parts, capacity } = self.layout;
        let all = self.u(capacity as f64).powf((parts - 1) as f64);
        (self.stream.length > self.window).then_some(all)
    }

    /// The thesis's u: the chance that one part says "unseen" of a duplicate.
    fn u(&self, items: f64) -> f64 {
        let (fill, p) = (
            self.fill(items),
            self.among(items) / self.among(self.window as f64),
        );
        p * fill.false_negative + (1.0 - p) * (1.0 - fill.false_positive)
    }

    /// The chance of a miss after so many rotations, and `newest` items more.
    fn chance_in(&self, rotations: u64, newest: f64) -> f64 {
        let reach = self.reach(rotations, newest);
        if reach == 0.0 {
            return 0.0;
        }
        let full = rotations.min(self.layout.parts - 1);
        // The window's oldest items went with their part.
        let dropped = Fill {
            items: reach - (full * self.layout.capacity) as f64 - newest,
            false_positive: 0.0,
            false_negative: 1.0,
        };
        let held = self.full[full as usize].and(self.silence(self.fill(newest)));
        held.and(self.silence(dropped)).taken / self.among(reach)
    }

    /// The items in the window.
    fn reach(&self, rotations: u64, newest: f64) -> f64 {
        ((rotations * self.layout.capacity) as f64 + newest).min(self.window as f64)
    }

    /// The chance that a given letter is among this many items.
    fn among(&self, items: f64) -> f64 {
        at_least_once(1.0 / self.stream.alphabet, items)
    }

    fn silence(&self, fill: Fill) -> Silence {
        let taken = self.among(fill.items);
        Silence {
            taken: taken * fill.false_negative,
            not_taken: (1.0 - taken) * (1.0 - fill.false_positive),
        }
    }

    /// On the line between the nearest two that were worked out.
    fn fill(&self, items: f64) -> Fill {
        let next = self.fills.partition_point(|fill| fill.items < items);
        let low = self.fills[next.saturating_sub(1)];
        let high = *self.fills.get(next).unwrap_or(&low);
        let share = (items - low.items) / (high.items - low.items).max(1.0);
        let between = |low: f64, high: f64| low + share * (high - low);
        Fill {
            items,
            false_positive: between(low.false_positive, high.false_positive),
            false_negative: between(low.false_negative, high.false_negative),
        }
    }
}
