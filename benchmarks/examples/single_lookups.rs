//! The rows of single lookups. `benchmarks/run` builds this as the crate in `benchmarks/outside`,
//! which has no compiler profile.

use filterduel_benchmarks::workloads::{Items, fastbloom, keyed_blocked, played};
use filterduel_benchmarks::{Result, Target, compare};

fn main() -> Result<()> {
    let (blocked, bloom) = (Target::AtMost(0.8), Target::AtMost(1.0));
    for (items, n, [blocked, bloom]) in [
        (Items::Integers, 1000, [blocked, bloom]),
        (Items::Integers, 1_000_000, [blocked, bloom]),
        (Items::Urls, 1000, [Target::AtMost(1.1), Target::None]),
        (Items::ShortUrls, 1000, [Target::AtMost(1.1), Target::None]),
        (Items::Kilobytes, 1000, [Target::None; 2]),
    ] {
        let mut baseline = fastbloom(items, n);
        for (filter, workload, target) in [
            ("keyed_blocked", keyed_blocked(items, n, false)?, blocked),
            (
                "keyed_bloom",
                played("keyed_bloom", items, n, false)?,
                bloom,
            ),
        ] {
            let what = format!(
                "single {filter} ÷ fastbloom, {}, n {n}, no profile",
                items.name()
            );
            compare(&what, workload, &mut baseline, target)?;
        }
    }
    Ok(())
}
