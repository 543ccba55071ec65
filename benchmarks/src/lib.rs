//! Workloads, and the means to time two of them as a ratio.

pub mod workloads;

use std::hint::black_box;
use std::time::Instant;

pub use crate::workloads::Result;
use crate::workloads::Workload;

const SHORT_ROUNDS: usize = 200;

/// What a ratio is held to.
#[derive(Clone, Copy)]
pub enum Target {
    /// This or less.
    AtMost(f64),
    /// This or more.
    AtLeast(f64),
    /// The thesis's own ratio, which is there to compare with.
    Thesis(f64),
    /// Nothing.
    None,
}

/// Prints a row as a line of fields between tabs, from which `benches/ratios` makes its table.
pub fn row(what: &str, [above, below]: [f64; 2], unit: &str, target: Target) {
    let ratio = above / below;
    let verdict = |met| if met { "met" } else { "missed" };
    let target = match target {
        Target::AtMost(most) => format!("at most {most}: {}", verdict(ratio <= most)),
        Target::AtLeast(least) => format!("at least {least}: {}", verdict(ratio >= least)),
        Target::Thesis(theirs) => format!("the thesis has {theirs:.2}"),
        Target::None => String::new(),
    };
    eprintln!("{what}: {ratio:.2}");
    println!("{what}\t{above:.2} ÷ {below:.2} {unit}\t{ratio:.2}\t{target}");
}

/// Prints the row of two short workloads.
pub fn compare(
    what: &str,
    mut above: Workload,
    below: &mut Workload,
    target: Target,
) -> Result<()> {
    let times = best(SHORT_ROUNDS, || Ok([time(&mut above)?, time(below)?]))?;
    row(what, times, "ns", target);
    Ok(())
}

/// The sides of a ratio take turns, and each keeps its best round, since noise only adds time.
pub fn best<const N: usize>(
    rounds: usize,
    mut round: impl FnMut() -> Result<[f64; N]>,
) -> Result<[f64; N]> {
    (0..rounds).try_fold([f64::INFINITY; N], |best, _| {
        let latest = round()?;
        Ok(std::array::from_fn(|index| best[index].min(latest[index])))
    })
}

/// Nanoseconds for an operation.
pub fn time(workload: &mut Workload) -> Result<f64> {
    let clock = Instant::now();
    black_box((workload.run)()?);
    Ok(1e9 * clock.elapsed().as_secs_f64() / workload.operations as f64)
}
