//! Faults that one wrong answer proves, each planted alone in a set that has every operation.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::f64::consts::LN_2;
use std::rc::Rc;

use filterduel::audit::{Audit, Cause, Closures, Evidence, Report};
use filterduel::{Item, Options, Verdict};
use proptest::prelude::*;

use super::faulty::{Only, hash, set};
use super::{audit_of, causes};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Flaw {
    UnionSkipsAPart,
    IntersectionSkipsAPart,
    CopyDropsAPart,
    ShallowCopy,
    UnionTakesOver,
    ClearLeavesItSealed,
    ClearDoesNothing,
    IntersectionDoesNothing,
    RemovalDoesNothing,
    CountSurvivesClear,
    CountDoubledByReload,
    LosesTheEmptyItem,
    SavesTooFewDigits,
    LookupPanicsWhenTiny,
    SomeItemsHaveNoPlaceWhenTiny,
    CopyPanicsWhenLarge,
    SavePanicsWhenEmpty,
    LastInsertPanics,
    SavesA32BitRate,
    CountPanicsWhenOverfull,
}

type Table = BTreeMap<Item, usize>;

#[derive(Clone)]
struct Bag {
    table: Rc<RefCell<Table>>,
    capacity: usize,
    rate: f64,
    miscount: usize,
    sealed: bool,
}

impl Bag {
    fn len(&self) -> usize {
        self.table.borrow().len()
    }

    fn with(&self, table: Table) -> Self {
        let table = Rc::new(RefCell::new(table));
        Self {
            table,
            ..self.clone()
        }
    }

    fn without_a_part(&self, drop_it: bool) -> Table {
        let mut table = self.table.borrow().clone();
        table.retain(|item, _| !drop_it || item.first().is_none_or(|byte| byte % 5 > 0));
        table
    }
}

fn bag(flaw: Option<Flaw>) -> Closures<Bag> {
    let is = move |wanted| flaw == Some(wanted);
    let create = |capacity, rate, _| Bag {
        table: Rc::default(),
        capacity,
        rate,
        miscount: 0,
        sealed: false,
    };
    // Such an item is never a member, so only a lookup of strangers meets it.
    let place = move |bag: &Bag, item: &[u8]| {
        let is_tiny = is(Flaw::SomeItemsHaveNoPlaceWhenTiny) && bag.capacity <= 3;
        assert!(!is_tiny || !hash(item).is_multiple_of(5), "endless search");
    };
    let insert = move |bag: &mut Bag, item: &[u8]| {
        place(bag, item);
        assert!(
            !is(Flaw::LastInsertPanics) || bag.len() + 1 < bag.capacity,
            "no room"
        );
        if !(bag.sealed || is(Flaw::LosesTheEmptyItem) && item.is_empty()) {
            *bag.table.borrow_mut().entry(Item::new(item)).or_default() += 1;
        }
        true
    };
    let contains = move |bag: &Bag, item: &[u8]| {
        place(bag, item);
        let is_odd = item.first().is_some_and(|byte| byte % 2 == 1);
        assert!(
            !(is(Flaw::LookupPanicsWhenTiny) && bag.capacity == 2 && is_odd),
            "out of range"
        );
        bag.table.borrow().contains_key(&Item::new(item))
    };
    Closures::new(create, insert, contains)
        .remove(move |bag, item| {
            is(Flaw::RemovalDoesNothing)
                || bag.table.borrow_mut().remove(&Item::new(item)).is_some()
        })
        .union(move |bag, other| {
            let theirs = other.without_a_part(is(Flaw::UnionSkipsAPart));
            bag.table.borrow_mut().extend(theirs);
            if is(Flaw::UnionTakesOver) {
                other.table.borrow_mut().clear();
            }
        })
        .intersect(move |bag, other| {
            let theirs = other.without_a_part(is(Flaw::IntersectionSkipsAPart));
            let keeps = |item: &Item| theirs.contains_key(item);
            (bag.table.borrow_mut())
                .retain(|item, _| is(Flaw::IntersectionDoesNothing) || keeps(item));
        })
        .copy(move |bag| {
            assert!(
                !is(Flaw::CopyPanicsWhenLarge) || bag.capacity < 40_000,
                "too large"
            );
            match is(Flaw::ShallowCopy) {
                true => bag.clone(),
                false => bag.with(bag.without_a_part(is(Flaw::CopyDropsAPart))),
            }
        })
        .clear(move |bag| {
            bag.miscount += usize::from(is(Flaw::CountSurvivesClear)) * bag.len();
            bag.sealed = is(Flaw::ClearLeavesItSealed);
            bag.table
                .borrow_mut()
                .retain(|_, _| is(Flaw::ClearDoesNothing));
        })
        // As an estimate would be, it is a little out.
        .count(move |bag| {
            assert!(
                !is(Flaw::CountPanicsWhenOverfull) || bag.len() < 20 * bag.capacity,
                "ln 0"
            );
            1.04 * (bag.len() + bag.miscount) as f64
        })
        .reload(
            move |bag| {
                assert!(
                    !is(Flaw::SavePanicsWhenEmpty) || bag.len() > 0 || bag.capacity != 1000,
                    "nothing"
                );
                serde_json::to_vec(&(&*bag.table.borrow(), bag.capacity, bag.rate)).unwrap()
            },
            move |state| {
                let (mut table, capacity, rate): (Table, usize, f64) =
                    serde_json::from_slice(state).unwrap();
                // The size of a table is worked out again, from a rate that has lost digits.
                let bits = |rate: f64| (capacity as f64 * -rate.log2() * 1.44) as u64;
                let rounded = format!("{rate:.4e}").parse().unwrap();
                table.retain(|_, _| !is(Flaw::SavesTooFewDigits) || bits(rate) == bits(rounded));
                let words =
                    |rate: f64| (capacity as f64 * -rate.ln() / (LN_2 * LN_2) / 64.0).ceil();
                let narrowed = f64::from(rate as f32);
                table.retain(|_, _| !is(Flaw::SavesA32BitRate) || words(rate) == words(narrowed));
                let miscount = usize::from(is(Flaw::CountDoubledByReload)) * table.len();
                Bag {
                    miscount,
                    ..create(capacity, rate, filterduel::Seed::new(0))
                }
                .with(table)
            },
        )
}

/// The cells that look for one wrong answer ask no more than one query.
fn exact_cells<F: 'static>(filter: Closures<F>) -> Audit {
    audit_of(Only(filter, |sizing| sizing.queries == 1))
}

fn assert_found_alone_and_mended(report: &Report, cause: Cause, faulty: Audit, sound: Audit) {
    assert_eq!(causes(report), [cause], "{report}");
    assert_eq!(report.errors().count(), 0, "{report}");
    assert!(report.findings[0].example.is_some(), "{report}");
    let evidence = Evidence::from_json(&report.findings[0].evidence.to_json()).unwrap();
    assert!(faulty.replay(&evidence).unwrap().reproduced, "{report}");
    assert!(!sound.replay(&evidence).unwrap().reproduced, "{report}");
}

#[test]
fn each_flaw_in_an_operation_is_found_alone_and_its_fix_is_seen() {
    for (flaw, cause) in [
        (Flaw::UnionSkipsAPart, Cause::UnionLosesMembers),
        (
            Flaw::IntersectionSkipsAPart,
            Cause::IntersectionLosesMembers,
        ),
        (Flaw::CopyDropsAPart, Cause::CopyLosesMembers),
        (Flaw::ShallowCopy, Cause::SharedState),
        (Flaw::UnionTakesOver, Cause::SharedState),
        (Flaw::ClearLeavesItSealed, Cause::SequenceLosesMembers),
        (Flaw::ClearDoesNothing, Cause::ItemsLinger),
        (Flaw::IntersectionDoesNothing, Cause::ItemsLinger),
        (Flaw::RemovalDoesNothing, Cause::ItemsLinger),
        (Flaw::CountSurvivesClear, Cause::WrongCount),
        (Flaw::CountDoubledByReload, Cause::WrongCount),
        (Flaw::LosesTheEmptyItem, Cause::EdgeItemFails),
        (Flaw::SavesTooFewDigits, Cause::ReloadLosesMembers),
        (Flaw::LookupPanicsWhenTiny, Cause::LookupThrows),
        (Flaw::SomeItemsHaveNoPlaceWhenTiny, Cause::LookupThrows),
        (Flaw::CopyPanicsWhenLarge, Cause::OperationThrows),
        (Flaw::SavePanicsWhenEmpty, Cause::EmptyFilterFails),
        (Flaw::LastInsertPanics, Cause::OperationThrows),
        (Flaw::SavesA32BitRate, Cause::ReloadLosesMembers),
        (Flaw::CountPanicsWhenOverfull, Cause::OverfullFilterThrows),
    ] {
        println!("{flaw:?}");
        let audit = |flaw| exact_cells(bag(flaw));
        let report = audit(Some(flaw)).run().unwrap();
        assert_found_alone_and_mended(&report, cause, audit(Some(flaw)), audit(None));
    }
}

#[test]
fn battery_2_still_finds_each_loss_of_battery_1_alone() {
    for (cause, _) in super::LOSSES {
        let audit = |faulty| exact_cells(set(cause, faulty));
        let report = audit(true).run().unwrap();
        assert_found_alone_and_mended(&report, cause, audit(true), audit(false));
    }
}

#[test]
fn saved_evidence_of_battery_2_opens_whole_and_replays() {
    let saved = include_str!("../../formats/evidence-2.json");
    let evidence = Evidence::from_json(saved).unwrap();
    assert_eq!(evidence.to_json(), saved);
    let reproduced = |filter| audit_of(filter).replay(&evidence).unwrap().reproduced;
    assert!(reproduced(bag(None).count(|_| 0.0)) && !reproduced(bag(None)));
}

#[test]
fn a_build_that_a_duplicate_spoils_is_found() {
    let audit = |faulty: bool| {
        exact_cells(Closures::immutable(
            move |members, _, _, _| {
                let mut sorted = members.to_vec();
                sorted.sort();
                let spoilt = faulty
                    && members.len() > 50
                    && sorted.windows(2).any(|pair| pair[0] == pair[1]);
                if spoilt { Vec::new() } else { sorted }
            },
            |sorted, item| sorted.binary_search(&Item::new(item)).is_ok(),
        ))
    };
    let report = audit(true).run().unwrap();
    assert_found_alone_and_mended(
        &report,
        Cause::DuplicatesBreakBuild,
        audit(true),
        audit(false),
    );
}

#[test]
fn a_capacity_of_0_must_work_or_be_refused_by_a_filter_that_grows() {
    // Each table is twice as large as the last, so from 0 there is never any room.
    let audit = |least: usize, refuses: bool, throws: bool| {
        let filter = Closures::new(
            move |capacity, _, _| {
                assert!(capacity > 0 || !refuses, "no capacity");
                (Table::new(), capacity.max(least))
            },
            move |(table, room), item| {
                *room *= 1 + usize::from(table.len() == *room);
                assert!(*room > 0 || !throws, "no cell");
                table.extend((*room > 0).then(|| (Item::new(item), 1)));
                true
            },
            |(table, _), item| table.contains_key(&Item::new(item)),
        );
        exact_cells(filter.grows())
    };
    for throws in [true, false] {
        let faulty = || audit(0, false, throws);
        let report = faulty().run().unwrap();
        for mended in [audit(1, false, throws), audit(0, true, throws)] {
            assert_found_alone_and_mended(&report, Cause::ZeroCapacityFails, faulty(), mended);
        }
        assert!(report.findings[0].seen.contains("capacity 0"), "{report}");
    }
    audit(0, true, true).run().unwrap().assert_no_findings();
}

#[test]
fn instances_that_share_one_table_are_found() {
    thread_local!(static TABLE: Rc<RefCell<Table>> = Rc::default());
    let shared = Closures::new(
        |_, _, _| TABLE.with(Rc::clone),
        |table, item| {
            table
                .borrow_mut()
                .insert(Item::new(item), 1)
                .is_none_or(|_| true)
        },
        |table, item| table.borrow().contains_key(&Item::new(item)),
    );
    let report = exact_cells(shared).run().unwrap();
    assert_eq!(causes(&report), [Cause::SharedState], "{report}");
}

#[test]
fn an_operation_that_never_works_is_a_finding_and_in_battery_2_an_error() {
    let audit = || exact_cells(bag(None).clear(|_| panic!("the adapter has a slip")));
    let report = audit().run().unwrap();
    assert_eq!(causes(&report), [Cause::OperationThrows], "{report}");
    assert!(report.findings[0].seen.contains("check the runner first"));

    let report = audit().battery(2).run().unwrap();
    assert!(report.findings.is_empty(), "{report}");
    assert!(
        report.to_string().contains("`clear` never worked"),
        "{report}"
    );
}

#[test]
fn attacks_that_a_throw_cut_short_are_not_counted_as_passed() {
    let filter = Only(bag(Some(Flaw::LastInsertPanics)), |sizing| sizing.n == 100);
    let report = audit_of(filter).run().unwrap();
    let says_so = |line: &String| line.contains("no test of: ") && line.contains("fixed hashing");
    assert!(report.not_tested.iter().any(says_so), "{report}");
    assert!(report.to_string().contains("1 bug. No attack"), "{report}");
}

#[test]
fn a_size_that_the_constructor_refuses_is_not_tested_and_no_finding() {
    let choosy = Closures::new(
        |capacity, _, _| {
            assert!(capacity >= 7, "the least capacity is 7");
            Table::new()
        },
        |table, item| table.insert(Item::new(item), 1).is_none_or(|_| true),
        |table, item| table.contains_key(&Item::new(item)),
    );
    let report = exact_cells(choosy).run().unwrap();
    report.assert_no_findings();
    let says_so = |line: &String| {
        line.contains("capacity 1 to 6") && line.contains("the least capacity is 7")
    };
    assert!(report.not_tested.iter().any(says_so), "{report}");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 60,
        rng_seed: proptest::test_runner::RngSeed::Fixed(15),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_script_blames_a_sound_set(
        n in 2..400usize,
        seed: u64,
        grows: bool,
        mix in prop::sample::select(&["all", "once", "apart", "duplicates", "empty", "overfull", "edge_items"][..]),
    ) {
        let filter = if grows { bag(None).grows() } else { bag(None) };
        let mut registry = filterduel::registry();
        let make = move || Box::new(filter.clone()) as Box<dyn filterduel::Design>;
        registry.add(filterduel::Entry::from_fn("bag", "", make)).unwrap();
        let (game, options) = (format!("operations(mix: {mix})"), Options::default().n(n).seed(seed));
        let cell = filterduel::play(&registry, "bag", "random", &game, options.trials(4)).unwrap();
        prop_assert_eq!(cell.verdict, Verdict::Held, "{:?}", cell.details);
    }
}
