/// The share of the promised bits that survive at `rate`, from 0 to 100.
///
/// A 1% filter driven to 10% scores 50. Against a promise of zero, any rate above it scores 0.
pub fn score(rate: f64, promise: f64) -> f64 {
    if rate <= promise {
        100.0
    } else {
        // `abs` turns the negative zero of a rate of 1 into zero.
        (100.0 * rate.ln() / promise.ln()).abs()
    }
}
