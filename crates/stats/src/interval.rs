use crate::search::boundary;
use crate::tails;

/// The constant stakes whose winnings are averaged. Large ones suit counts that vary little,
/// and small ones suit rare wins.
const STAKES: [f64; 12] = [
    0.999, 0.85, 0.6, 0.35, 0.2, 0.1, 0.03, 0.01, 3e-3, 1e-3, 1e-4, 1e-5,
];

/// Bounds on a rate. Each misses with a chance of at most half of `alpha`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    /// The lower bound.
    pub low: f64,
    /// The upper bound.
    pub high: f64,
}

impl Interval {
    /// The Clopper-Pearson interval for the chance of a win. It is valid at one look.
    pub fn of_wins(wins: u64, trials: u64, alpha: f64) -> Self {
        if trials == 0 {
            return Self {
                low: 0.0,
                high: 1.0,
            };
        }
        let rate = wins as f64 / trials as f64;
        let too_low = |bias| tails::at_least(wins, trials, bias) <= alpha / 2.0;
        let plausible = |bias| tails::at_most(wins, trials, bias) > alpha / 2.0;
        Self {
            low: boundary(0.0, rate, too_low).0,
            high: boundary(rate, 1.0, plausible).1,
        }
    }

    /// An interval for the mean of values in `[0, 1]`, given as each value with its number of
    /// trials. It is valid at every look, whatever their distribution.
    ///
    /// A mean is ruled out once a gambler who bets against it, with capital split over fixed
    /// stakes, has multiplied that capital by 2 ÷ `alpha` (Ville's inequality).
    pub fn of_mean(values: &[(f64, u64)], alpha: f64) -> Self {
        let Some(mean) = mean(values) else {
            return Self::of_wins(0, 0, alpha);
        };
        let target = (2.0 / alpha).ln();
        let too_low = |m: f64| ln_capital(values, |x| (x - m) / m) >= target;
        let plausible = |m: f64| ln_capital(values, |x| (m - x) / (1.0 - m)) < target;
        Self {
            low: boundary(0.0, mean, too_low).0,
            high: boundary(mean, 1.0, plausible).1,
        }
    }

    /// Widens an interval for the mean over a pool of `keys` to one for keys like them.
    pub(crate) fn beyond_pool(self, keys: u64, alpha: f64) -> Self {
        // A key's chance may lie between 0 and 1. Binomial tails then hold within a factor of e
        // (Bentkus, 2004).
        let alpha = alpha / std::f64::consts::E;
        let pool = keys as f64;
        Self {
            low: Self::of_wins((self.low * pool).floor() as u64, keys, alpha).low,
            high: Self::of_wins((self.high * pool).ceil() as u64, keys, alpha).high,
        }
    }

    pub(crate) fn width(self) -> f64 {
        self.high - self.low
    }
}

/// About how many trials [`Interval::of_mean`] takes to rule out a mean that is `excess` higher.
pub(crate) fn trials_to_rule_out(excess: f64, alpha: f64) -> f64 {
    (2.0 * STAKES.len() as f64 / alpha).ln() / excess
}

pub(crate) fn mean(values: &[(f64, u64)]) -> Option<f64> {
    let trials: u64 = values.iter().map(|(_, trials)| trials).sum();
    let sum: f64 = values.iter().map(|(x, trials)| x * *trials as f64).sum();
    (trials > 0).then(|| (sum / trials as f64).min(1.0))
}

fn ln_capital(values: &[(f64, u64)], payoff: impl Fn(f64) -> f64) -> f64 {
    let capitals = STAKES.map(|stake| {
        let growth = |&(x, trials): &(f64, u64)| trials as f64 * (stake * payoff(x)).ln_1p();
        values.iter().map(growth).sum::<f64>()
    });
    let best = capitals.into_iter().fold(f64::MIN, f64::max);
    if best.is_infinite() {
        return best;
    }
    let relative: f64 = capitals.iter().map(|capital| (capital - best).exp()).sum();
    best + (relative / STAKES.len() as f64).ln()
}
