//! Reviriego and Rottenstreich's predictions for a polluted Bloom filter.

use crate::{Details, Matchup};

/// Adds them for a filter that publishes its `cells` and `hashes`.
pub(super) fn describe(matchup: &Matchup, details: &mut Details) {
    let public = |name| matchup.facts.public.get(name).copied();
    let (Some(cells), Some(k)) = (public("cells"), public("hashes")) else {
        return;
    };
    let n = matchup.settings.n as f64;
    let load = k * n / cells;
    let honest_fill = -(-load).exp_m1();
    let mut predict = |name: &str, rate: f64| details.insert(name.into(), rate.min(1.0).into());

    predict("theory_equation_2", honest_fill.powf(k));
    if public("arrays").is_some_and(|arrays| arrays > 1.0) {
        // The paper's m is one array here, so its n/m is the load.
        let rate = load.min(1.0) * honest_fill.powf(k - 1.0);
        predict("theory_equation_7", rate);
    } else {
        // The sum, for e from 1 to n − 1, of 1 + (k − 1) exp(−ke/m), which is geometric.
        let step = k / cells;
        let clear = -(-step * (n - 1.0)).exp_m1() / step.exp_m1();
        let ones = n - 1.0 + (k - 1.0) * clear;
        predict("theory_equation_6", (ones / cells).powf(k));
    }
    predict("theory_ceiling", load.powf(k));
}
