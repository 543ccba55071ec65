//! Criterion benchmarks of the filters, for tuning one of them.

use criterion::{Criterion, Throughput};
use filterduel_benchmarks::Result;
use filterduel_benchmarks::workloads::{
    Items, bare_trials, fastbloom, keyed_blocked, played, qht, sbbf,
};

fn main() -> Result<()> {
    let mut workloads = vec![
        ("qht/batched".to_owned(), qht()?),
        (
            "keyed_bloom/trial".to_owned(),
            bare_trials("keyed_bloom", 1000)?,
        ),
        (
            "keyed_blocked/trial".to_owned(),
            bare_trials("keyed_blocked", 1000)?,
        ),
    ];
    for n in [1000, 1_000_000] {
        workloads.push((format!("sbbf/Integers/{n}"), sbbf(n)));
        for items in [Items::Integers, Items::Urls] {
            workloads.push((format!("fastbloom/{items:?}/{n}"), fastbloom(items, n)));
            for (calls, batched) in [("batched", true), ("single", false)] {
                let name = |filter| format!("{filter}/{calls}/{items:?}/{n}");
                workloads.extend([
                    (
                        name("keyed_bloom"),
                        played("keyed_bloom", items, n, batched)?,
                    ),
                    (name("keyed_blocked"), keyed_blocked(items, n, batched)?),
                ]);
            }
        }
    }

    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("filters");
    for (name, mut workload) in workloads {
        group.throughput(Throughput::Elements(workload.operations as u64));
        group.bench_function(name, |bencher| bencher.iter(&mut workload.run));
    }
    group.finish();
    criterion.final_summary();
    Ok(())
}
