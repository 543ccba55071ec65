//! Exact chances for a sequence of independent biased coins.

use std::collections::VecDeque;

use statrs::function::factorial::ln_binomial;

/// The chance that at least `heads` of `coins` land heads.
pub fn at_least(heads: u64, coins: u64, bias: f64) -> f64 {
    if heads > coins {
        0.0
    } else if heads == 0 || bias >= 1.0 {
        1.0
    } else if bias <= 0.0 {
        0.0
    } else if heads as f64 > coins as f64 * bias {
        falling_tail(heads, coins, bias.ln(), (-bias).ln_1p())
    } else {
        1.0 - at_most(heads - 1, coins, bias)
    }
}

/// The chance that at most `heads` of `coins` land heads.
pub fn at_most(heads: u64, coins: u64, bias: f64) -> f64 {
    if heads < coins && bias < 1.0 && (heads as f64) < coins as f64 * bias {
        falling_tail(coins - heads, coins, (-bias).ln_1p(), bias.ln())
    } else {
        1.0 - at_least(heads.saturating_add(1), coins, bias)
    }
}

/// Sums outward from a count beyond the mean, where the terms only shrink. The incomplete beta
/// function would do, but its continued fraction stalls at millions of coins.
fn falling_tail(first: u64, coins: u64, ln_bias: f64, ln_rest: f64) -> f64 {
    let odds = (ln_bias - ln_rest).exp();
    let (mut term, mut sum) = (1.0, 1.0);
    for heads in first..coins {
        term *= odds * (coins - heads) as f64 / (heads + 1) as f64;
        sum += term;
        if term < sum * f64::EPSILON {
            break;
        }
    }
    let ln_first =
        ln_binomial(coins, first) + first as f64 * ln_bias + (coins - first) as f64 * ln_rest;
    (ln_first.exp() * sum).min(1.0)
}

/// The chance that `coins` show `length` heads in a row.
pub fn run(length: u64, coins: u64, bias: f64) -> f64 {
    if length > coins {
        return 0.0;
    }
    if length == 0 || bias >= 1.0 {
        return 1.0;
    }
    // A first run ends at a coin when a tail and `length` heads follow a prefix that has no run.
    let whole_run = bias.powf(length as f64);
    let mut chance = whole_run;
    let mut recent = VecDeque::from([chance]);
    for _ in length..coins {
        let full = recent.len() as u64 > length;
        let in_prefix = recent.pop_front_if(|_| full).unwrap_or(0.0);
        chance += (1.0 - in_prefix) * (1.0 - bias) * whole_run;
        recent.push_back(chance);
    }
    chance.min(1.0)
}
