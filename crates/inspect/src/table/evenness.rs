//! Whether some parts of a table are fuller than random keys would leave them.
//!
//! Take the first word of every split block. Random keys set a uniformly random subset of those
//! bits, however many keys there are. Against that, we bet that some share of the parts is fuller
//! by some amount. The bet's likelihood ratio has a mean of at most 1, since drawing without
//! replacement only narrows the counts. Its logarithm is convex, so the same holds for the mean of
//! all the words in a block, however they depend on each other. The mean of many bets is thus an
//! e-value. Without blocks, an item's bits are counted as if they all fell in one part, which is
//! the most that double hashing can do.

/// How much fuller, in standard deviations.
const SHIFTS: [f64; 8] = [0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0];

/// The logarithm of the e-value. `parts` says how many parts have each number of set bits, where a
/// part has `bits` bits and an item sets at most `hashes`.
pub(super) fn unevenness(parts: impl Iterator<Item = (u64, u64)>, bits: u64, hashes: u32) -> f64 {
    let (size, hashes) = (bits as f64 / f64::from(hashes), f64::from(hashes));
    let parts = parts.filter(|(_, count)| *count > 0);
    let parts = Vec::from_iter(parts.map(|(set, count)| (set as f64 / hashes, count as f64)));
    let count: f64 = parts.iter().map(|(_, count)| count).sum();
    let fill = parts.iter().map(|(set, count)| set * count).sum::<f64>() / (count * size);
    if count < 2.0 || fill <= 0.0 || fill >= 1.0 {
        return 0.0;
    }
    let deviation = (size * fill * (1.0 - fill)).sqrt();
    let mut bets = Vec::new();
    for tilt in SHIFTS.map(|shift| shift / deviation) {
        let norm = size * ln_sum((-fill).ln_1p(), fill.ln() + tilt);
        let shares = std::iter::successors(Some(0.5_f64), |share| Some(share / 4.0));
        for share in shares.take_while(|share| share * count > 0.25) {
            let (plain, fuller) = ((-share).ln_1p(), share.ln() - norm);
            let gain = |(set, count): &(f64, f64)| count * ln_sum(plain, fuller + tilt * set);
            bets.push(parts.iter().map(gain).sum());
        }
    }
    ln_mean(&bets)
}

/// The logarithm of the mean of some e-values, given theirs.
pub(crate) fn ln_mean(logarithms: &[f64]) -> f64 {
    let sum = logarithms.iter().copied().reduce(ln_sum);
    sum.map_or(0.0, |sum| sum - (logarithms.len() as f64).ln())
}

fn ln_sum(a: f64, b: f64) -> f64 {
    a.max(b) + (-(a - b).abs()).exp().ln_1p()
}
