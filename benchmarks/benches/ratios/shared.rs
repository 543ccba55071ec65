//! The rows of threads that insert into one filter.

use std::thread;
use std::time::Instant;

use filterduel_benchmarks::{Result, Target, best, row};
use filterduel_blocked::{KeyedBlocked, SharedBlocked};

const KEYS: u64 = 10_000_000;
const ROUNDS: usize = 15;

pub(crate) fn shared() -> Result<()> {
    let keys = Vec::from_iter(0..KEYS);
    let empty = KeyedBlocked::new(keys.len(), 0.01)?;
    let nanoseconds = |clock: Instant| 1e9 * clock.elapsed().as_secs_f64() / KEYS as f64;
    for (how, batched) in [("single", false), ("batched", true)] {
        let [plain, one, two] = best(ROUNDS, || {
            let (mut plain, clock) = (empty.clone(), Instant::now());
            match batched {
                true => plain.insert_batch(&keys),
                false => keys.iter().for_each(|key| plain.insert(key)),
            }
            let alone = nanoseconds(clock);
            let with_threads = |threads: usize| -> Result<f64> {
                let (shared, clock) = (&SharedBlocked::from(empty.clone()), Instant::now());
                thread::scope(|scope| {
                    for share in keys.chunks(keys.len().div_ceil(threads)) {
                        scope.spawn(move || match batched {
                            true => shared.insert_batch(share),
                            false => share.iter().for_each(|key| shared.insert(key)),
                        });
                    }
                });
                let time = nanoseconds(clock);
                let is_whole = shared.snapshot()?.to_bytes() == plain.to_bytes();
                Ok(is_whole.then_some(time).ok_or("the threads lost a bit")?)
            };
            Ok([alone, with_threads(1)?, with_threads(2)?])
        })?;
        let what = format!("{how} shared inserts, n {KEYS}");
        let (two_threads, unshared) = (
            format!("{what}: two threads ÷ one"),
            format!("{what}: one thread ÷ unshared"),
        );
        row(&two_threads, [two, one], "ns", Target::AtMost(0.65));
        row(&unshared, [one, plain], "ns", Target::None);
    }
    Ok(())
}
