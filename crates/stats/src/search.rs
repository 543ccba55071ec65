/// Floats this many apart agree to about ten digits.
const CLOSE_ENOUGH: u64 = 1 << 18;

/// The point in `[low, high]` where `below` turns from true to false, as a pair that brackets it.
///
/// It halves the range of bit patterns, which order non-negative floats, so that a bound near
/// 1e-12 is as precise as one near 1.
pub(crate) fn boundary(low: f64, high: f64, below: impl Fn(f64) -> bool) -> (f64, f64) {
    // `abs` clears the sign of a negative zero.
    let (mut low, mut high) = (low.abs().to_bits(), high.to_bits());
    while high.saturating_sub(low) > CLOSE_ENOUGH {
        let middle = low.midpoint(high);
        if below(f64::from_bits(middle)) {
            low = middle;
        } else {
            high = middle;
        }
    }
    (f64::from_bits(low), f64::from_bits(high))
}
