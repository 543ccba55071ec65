//! Turns the chance of one error into a rate over a whole uniform stream.

use filterduel_core::UniformStream;

use crate::rates::at_least_once;

/// Sums take runs of terms that grow by this share, and one term from the middle of each.
const STRIDE: f64 = 0.01;

/// The mean, over the stream's unseen items, of `chance(items that came before)`.
pub(super) fn over_unseen(stream: UniformStream, window: u64, chance: impl Fn(f64) -> f64) -> f64 {
    let unseen = |before: f64| absent(stream, before.min(window as f64));
    mean(stream.length, unseen, chance)
}

/// The mean, over the stream's duplicates, of `chance(items since the last copy)`.
pub(super) fn over_duplicates(
    stream: UniformStream,
    window: u64,
    chance: impl Fn(f64) -> f64,
) -> f64 {
    let gaps = stream.length.saturating_sub(1);
    let pairs = |gap: f64| (gaps as f64 - gap) * absent(stream, gap);
    mean(gaps.min(window), pairs, chance)
}

/// The mean, over the duplicates that could follow the stream, of `chance(items since the last copy)`.
pub(super) fn at_the_end(stream: UniformStream, window: u64, chance: impl Fn(f64) -> f64) -> f64 {
    mean(stream.length.min(window), |gap| absent(stream, gap), chance)
}

/// The chance that a given letter is none of this many items.
fn absent(stream: UniformStream, items: f64) -> f64 {
    1.0 - at_least_once(1.0 / stream.alphabet, items)
}

/// The weighted mean of `value` over the whole numbers below `end`.
pub(super) fn mean(end: u64, weight: impl Fn(f64) -> f64, value: impl Fn(f64) -> f64) -> f64 {
    let (mut sum, mut weights, mut start) = (0.0, 0.0, 0);
    while start < end {
        let run = ((start as f64 * STRIDE) as u64).clamp(1, end - start);
        let middle = start as f64 + (run - 1) as f64 / 2.0;
        let weight = weight(middle) * run as f64;
        sum += weight * value(middle);
        weights += weight;
        start += run;
    }
    if weights > 0.0 { sum / weights } else { 0.0 }
}
