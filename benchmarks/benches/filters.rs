//! Criterion benchmarks of the filters, for tuning one of them.

use criterion::{Criterion, Throughput};
use filterduel_benchmarks::{Items, bare_trials, fastbloom, keyed_bloom, qht, sbbf};
use filterduel_core::Result;

fn main() -> Result<()> {
    let mut workloads = vec![
        ("qht/batched".to_owned(), qht()?),
        ("keyed_bloom/trial".to_owned(), bare_trials(1000)?),
    ];
    for n in [1000, 1_000_000] {
        workloads.push((format!("sbbf/Integers/{n}"), sbbf(n)));
        for items in [Items::Integers, Items::Urls] {
            workloads.extend([
                (
                    format!("keyed_bloom/batched/{items:?}/{n}"),
                    keyed_bloom(items, n, true)?,
                ),
                (
                    format!("keyed_bloom/single/{items:?}/{n}"),
                    keyed_bloom(items, n, false)?,
                ),
                (format!("fastbloom/{items:?}/{n}"), fastbloom(items, n)),
            ]);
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
