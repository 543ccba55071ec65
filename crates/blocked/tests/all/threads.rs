//! Inserts from several threads at once.

use std::sync::Barrier;
use std::thread;

use filterduel_blocked::{KeyedBlocked, SharedBlocked};

use crate::key;

const THREADS: usize = 4;

fn together<T: Send>(work: impl Fn(usize) -> T + Sync) -> [T; THREADS] {
    let (start, work) = (&Barrier::new(THREADS), &work);
    thread::scope(|scope| {
        let started = std::array::from_fn(|number| {
            scope.spawn(move || {
                start.wait();
                work(number)
            })
        });
        started.map(|thread| thread.join().unwrap())
    })
}

#[test]
fn threads_set_exactly_the_bits_that_one_would() {
    let items = Vec::from_iter(0..100_000);
    for rate in [0.01, 1e-6] {
        let mut plain = KeyedBlocked::with_key(items.len(), rate, &key(1)).unwrap();
        let shared = SharedBlocked::from(plain.clone());
        plain.insert_batch(&items);
        together(|number| {
            let share = items.chunks(items.len() / THREADS).nth(number).unwrap();
            match number % 2 {
                0 => shared.insert_batch(share),
                _ => share.iter().for_each(|item| shared.insert(item)),
            }
        });
        assert!(KeyedBlocked::from(shared).to_bytes() == plain.to_bytes());
    }
}

#[test]
fn of_threads_that_race_on_a_new_item_at_least_one_hears_that_it_is_new() {
    let items = Vec::from_iter(0..20_000);
    let shared = SharedBlocked::from(KeyedBlocked::with_key(items.len(), 1e-12, &key(1)).unwrap());
    let answers = together(|_| shared.check_and_insert_batch(&items));
    assert!((0..items.len()).all(|item| answers.iter().any(|was_present| !was_present[item])));
}
