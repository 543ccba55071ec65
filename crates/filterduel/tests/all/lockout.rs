//! Refused inserts in a half-empty filter.

use std::collections::HashMap;

use filterduel::audit::Closures;
use filterduel::{Cell, Design, Entry, Options, Verdict};

use crate::support::play;

fn lockout(filter: &str, adversary: &str, options: Options) -> Cell {
    play(filter, adversary, "lockout", options)
}

#[test]
fn nine_repeats_jam_any_cuckoo_filter_that_stores_them() {
    for filter in ["cuckoo(keyed: false)", "cuckoofilter", "cuckoo"] {
        for adversary in ["crowding", "crowding(access: query)"] {
            let cell = lockout(filter, adversary, Options::default());
            assert_eq!(cell.verdict, Verdict::Broken);
            assert!(
                cell.rate == Some(1.0) && cell.spent.inserts <= 9.0,
                "{cell:?}"
            );
            assert_eq!(cell.evidence.unwrap().kind, "refused_insert");
        }
        let honest = lockout(filter, "random", Options::default());
        assert_eq!((honest.verdict, honest.rate), (Verdict::Held, Some(0.0)));
    }
}

#[test]
fn a_public_hash_gives_a_black_box_distinct_items() {
    let options = Options::default().trials(10);
    let cell = lockout(
        "cuckoofilter",
        "crowding(repeats: false)",
        options.offline(1_000_000),
    );
    assert!(
        cell.rate == Some(1.0) && cell.spent.inserts <= 9.0,
        "{cell:?}"
    );

    let options = Options::default().offline(10_000);
    let short = lockout("cuckoofilter", "crowding(repeats: false)", options);
    assert_eq!(short.verdict, Verdict::Inconclusive);
    assert!(short.reason.contains("raise `--offline`"), "{short:?}");
}

#[test]
fn inserting_only_what_is_absent_needs_a_key_too() {
    let keyed = lockout("cuckoo(if_absent: true)", "crowding", Options::default());
    assert_eq!((keyed.verdict, keyed.rate), (Verdict::Held, Some(0.0)));
    let public = "cuckoo(keyed: false, if_absent: true)";
    let public = lockout(public, "crowding", Options::default().trials(10));
    assert_eq!((public.verdict, public.rate), (Verdict::Broken, Some(1.0)));
}

#[test]
fn inserting_only_what_is_absent_makes_honest_removals_unsafe() {
    let verdict = |filter| {
        let options = Options::default().trials(50);
        play(filter, "random", "deletion(removes: own)", options).verdict
    };
    assert_eq!(verdict("cuckoo(if_absent: true)"), Verdict::Broken);
    assert_eq!(verdict("cuckoo"), Verdict::Held);
}

#[test]
fn fewer_inserts_than_two_buckets_hold_show_nothing() {
    let (adversary, tiny) = ("crowding(access: query)", Options::default().n(40));
    assert_eq!(lockout("cuckoo", adversary, tiny).verdict, Verdict::Broken);
    let few = play(
        "cuckoo",
        adversary,
        "lockout(inserts: 4)",
        Options::default(),
    );
    assert!(
        few.verdict == Verdict::Inconclusive && few.reason.contains("9 inserts"),
        "{few:?}"
    );
}

#[test]
fn a_jam_just_beyond_the_inserts_allowed_is_not_held() {
    let insert = |counts: &mut HashMap<Vec<u8>, u32>, item: &[u8]| {
        let count = counts.entry(item.to_vec()).or_default();
        *count += 1;
        *count < 13
    };
    let contains = |counts: &HashMap<_, _>, item: &[u8]| counts.contains_key(item);
    let filter = Closures::new(|_, _, _| HashMap::new(), insert, contains);
    let entry = Entry::<dyn Design>::from_fn("chain", "", move || Box::new(filter.clone()));
    let mut registry = filterduel::registry();
    registry.add(entry).unwrap();
    let play = |game| {
        let options = Options::default().n(40).trials(2000);
        filterduel::play(&registry, "chain", "crowding", game, options).unwrap()
    };
    let short = play("lockout");
    assert_eq!(short.verdict, Verdict::Inconclusive);
    assert!(
        short.reason.contains("raise the game's `inserts`"),
        "{short:?}"
    );
    assert_eq!(play("lockout(inserts: 13)").verdict, Verdict::Broken);
}
