//! Faults of the rate that sit at particular sizes, and the causes that follow-ups tell apart.

use std::f64::consts::LN_2;
use std::sync::{Arc, LazyLock, Mutex};
use std::time::Duration;

use filterduel::audit::{Audit, Cause, Closures, Finding, Report};
use filterduel::{
    Ability, Blueprint, Build, Design, Error, Facts, Filter, Item, Registry, Result, Sizing,
};

use super::faulty::{Only, bloom};
use super::{audit_of, causes};

/// An ideal keyed Bloom filter that promises the rate asked for, with a flaw around it.
#[derive(Clone, Copy)]
struct Warped {
    /// Its bits and hashes, given the textbook's.
    shape: fn(f64, f64) -> (f64, f64),
    /// The bits of each integer that reach the hash.
    kept_bits: u32,
    /// The members that it stores, given the capacity.
    room: fn(usize) -> usize,
    may_refuse: bool,
    largest: usize,
}

const SOUND: Warped = Warped {
    shape: |bits, hashes| (1.05 * bits + 16.0, hashes),
    kept_bits: 64,
    room: |capacity| capacity,
    may_refuse: false,
    largest: 150_000,
};

struct Plan(Box<dyn Blueprint>, Warped, usize);
struct Built(Box<dyn Filter>, Warped, Vec<usize>);

impl Warped {
    fn narrow(self, items: &[Item]) -> Vec<Item> {
        // The top bits of a product depend on all of the integer.
        let narrow = |item: &Item| match item.as_u64() {
            Some(x) => {
                ((x ^ x >> 29).wrapping_mul(0x9fb2_1c65_1e98_df25) >> (64 - self.kept_bits)).into()
            }
            None => item.clone(),
        };
        items.iter().map(narrow).collect()
    }
}

impl Design for Warped {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        if sizing.n > self.largest {
            return Err(Error::unsupported("this test keeps to smaller sizes"));
        }
        let hashes = -sizing.fpr.log2();
        let (bits, hashes) = (self.shape)(sizing.n as f64 * hashes / LN_2, hashes.round().max(1.0));
        let spec = format!("keyed_bloom(bits: {}, hashes: {hashes})", bits.ceil()).parse()?;
        let ideal = sizing.registry.make::<dyn Design>(&spec)?.plugin;
        Ok(Box::new(Plan(ideal.plan(sizing)?, *self, sizing.n)))
    }
}

impl Blueprint for Plan {
    fn build(&self, build: &Build) -> Result<Box<dyn Filter>> {
        let Self(ideal, warp, n) = self;
        let stored = build.members.len().min((warp.room)(*n));
        let (mut order, narrowed) = (
            *build,
            (warp.kept_bits < 64).then(|| warp.narrow(build.members)),
        );
        order.members = &narrowed.as_deref().unwrap_or(build.members)[..stored];
        let refused = (stored..build.members.len()).collect();
        Ok(Box::new(Built(ideal.build(&order)?, *warp, refused)))
    }

    fn facts(&self) -> Facts {
        Facts::new(
            [Ability::Steady]
                .into_iter()
                .chain(self.1.may_refuse.then_some(Ability::Refuse)),
        )
    }
}

impl Filter for Built {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        let mut answer = [false];
        self.contains_batch(std::slice::from_ref(item), &mut answer)?;
        Ok(answer[0])
    }

    fn contains_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        match self.1.kept_bits {
            64 => self.0.contains_batch(items, answers),
            _ => self.0.contains_batch(&self.1.narrow(items), answers),
        }
    }

    fn refused(&self) -> &[usize] {
        &self.2
    }
}

#[track_caller]
fn finding(report: &Report, cause: Cause) -> &Finding {
    let found = report
        .findings
        .iter()
        .find(|finding| finding.cause == cause);
    found.unwrap_or_else(|| panic!("no {cause} in {report}"))
}

#[test]
fn each_fault_of_size_gets_its_own_cause_and_its_fix_is_seen() {
    let shaped = |shape| Warped { shape, ..SOUND };
    let rounded_up = |bits: f64, hashes| ((0.91 * bits).log2().ceil().exp2().max(2048.0), hashes);
    // As Parquet's is: a power of two of bits, in a layout that wastes some.
    let in_blocks = |bits: f64, hashes| (0.91 * bits.log2().ceil().exp2().max(2048.0), hashes);
    for (cause, faulty) in [
        (
            Cause::Undersized,
            shaped(|bits, hashes| (0.8 * bits + 64.0, hashes)),
        ),
        (Cause::RateSpikes, shaped(rounded_up)),
        (Cause::RateSpikes, shaped(in_blocks)),
        (
            Cause::LaxRateMissed,
            Warped {
                largest: 300,
                ..shaped(|bits, hashes| {
                    (
                        if bits < 150.0 && hashes == 1.0 {
                            2.0
                        } else {
                            1.05 * bits + 16.0
                        },
                        hashes,
                    )
                })
            },
        ),
        (
            Cause::SizeCapped,
            Warped {
                largest: usize::MAX,
                ..shaped(|bits, hashes| ((1.05 * bits + 16.0).min(2.5e6), hashes))
            },
        ),
        (
            Cause::ShortHash,
            Warped {
                kept_bits: 23,
                largest: 2_000_000,
                ..SOUND
            },
        ),
        (
            Cause::InsertRefused,
            Warped {
                room: |n| n.min(20_000),
                ..SOUND
            },
        ),
        (
            Cause::InsertRefused,
            Warped {
                room: |n| n - usize::from(n >= 50),
                ..SOUND
            },
        ),
    ] {
        let report = audit_of(faulty).run().unwrap();
        let evidence = &finding(&report, cause).evidence;
        // Where the excess is too slight to take apart, a finding says no more than where it is.
        let is_true =
            |other: &Cause| [cause, Cause::RateTooHigh, Cause::SmallFilter].contains(other);
        assert!(causes(&report).iter().all(is_true), "{report}");
        if cause == Cause::SizeCapped {
            assert_eq!(causes(&report), [cause], "{report}");
        }
        assert!(
            audit_of(faulty).replay(evidence).unwrap().reproduced,
            "{report}"
        );
        let sound = Warped {
            largest: usize::MAX,
            ..SOUND
        };
        assert!(
            !audit_of(sound).replay(evidence).unwrap().reproduced,
            "{report}"
        );
    }
}

#[test]
fn an_excess_that_no_follow_up_took_apart_keeps_its_figure() {
    let capped = Warped {
        shape: |bits, hashes| ((1.05 * bits + 16.0).min(1e6), hashes),
        largest: usize::MAX,
        ..SOUND
    };
    // Which sizes are left unexplained depends on each cell's share of the error budget.
    let report = audit_of(capped).battery(2).run().unwrap();
    assert_eq!(causes(&report), [Cause::SizeCapped], "{report}");
    assert!(report.findings[0].seen.contains("at worst"), "{report}");
}

#[test]
fn double_hashing_is_named_only_where_it_is_the_cause() {
    let small = |filter| {
        audit_of(Only(filter, |sizing| {
            sizing.n <= 130 && sizing.queries != 5000
        }))
    };
    let report = small(bloom(Some(Cause::SmallFilter))).run().unwrap();
    let guilty = finding(&report, Cause::SmallFilter);
    assert!(
        guilty.cause_is_shown && guilty.likely_cause.contains("double hashing"),
        "{report}"
    );

    // Independent probes, in a table that is rounded down to whole words.
    let shape = |bits: f64, hashes| ((bits / 64.0).floor().max(1.0) * 64.0, hashes);
    let report = audit_of(Warped {
        shape,
        largest: 400,
        ..SOUND
    })
    .run()
    .unwrap();
    assert!(
        !finding(&report, Cause::SmallFilter).cause_is_shown,
        "{report}"
    );
    assert!(
        !causes(&report).contains(&Cause::CorrelatedProbes),
        "{report}"
    );
}

/// A filter whose rate is this function of the rate asked for, however full it is.
struct Fingerprints(fn(f64) -> f64);

impl Design for Fingerprints {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        if sizing.n > 5 * SOUND.largest {
            return Err(Error::unsupported("this test keeps to smaller sizes"));
        }
        let coin = sizing.registry.make::<dyn Design>(&"coin".parse()?)?.plugin;
        let inner = coin.plan(&Sizing::new(sizing.registry, sizing.n, self.0(sizing.fpr)))?;
        Ok(Box::new(Plan(inner, SOUND, sizing.n)))
    }
}

/// It ignores the capacity, and folds its table to a power of two that suits its members.
struct Folded;
struct Folding(f64);

impl Design for Folded {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        Ok(Box::new(Folding(sizing.fpr)))
    }
}

impl Blueprint for Folding {
    fn build(&self, build: &Build) -> Result<Box<dyn Filter>> {
        static REGISTRY: LazyLock<Registry> = LazyLock::new(filterduel::registry);
        let shape = |bits: f64, hashes| (0.88 * bits.log2().ceil().exp2().max(2048.0), hashes);
        let sizing = Sizing::new(&REGISTRY, build.members.len().max(1), self.0);
        Warped { shape, ..SOUND }.plan(&sizing)?.build(build)
    }

    fn facts(&self) -> Facts {
        Facts::new([Ability::Steady])
    }
}

#[test]
fn a_table_rounded_by_its_members_is_not_blamed_on_fingerprints() {
    let filter = Only(Folded, |sizing| sizing.n <= SOUND.largest);
    let report = audit_of(filter).run().unwrap();
    assert_eq!(causes(&report), [Cause::RateSpikes], "{report}");
}

#[test]
fn short_fingerprints_are_told_from_a_filter_that_takes_no_rate() {
    let report = audit_of(Fingerprints(|asked| asked.max(1.0 / 512.0)))
        .run()
        .unwrap();
    assert_eq!(causes(&report), [Cause::ShortFingerprints], "{report}");

    let report = audit_of(Fingerprints(|_| 1.0 / 512.0)).run().unwrap();
    report.assert_no_findings();
    assert!(
        report.not_tested[0].contains("seems to take none"),
        "{report}"
    );
}

#[test]
fn without_the_cell_on_random_items_no_other_traffic_takes_its_blame() {
    let all_but_random = |sizing: &Sizing| sizing.n == 500 && sizing.queries == 1500;
    let always_high = Only(Fingerprints(|asked| 30.0 * asked), all_but_random);
    let report = audit_of(always_high).run().unwrap();
    assert_eq!(causes(&report), [Cause::RateTooHigh], "{report}");

    let weak = Only(bloom(Some(Cause::WeakHash)), all_but_random);
    let report = audit_of(weak).run().unwrap();
    assert_eq!(causes(&report), [Cause::WeakHash], "{report}");
}

#[test]
fn the_one_bit_that_the_textbook_gives_is_no_finding() {
    let one_bit = Closures::immutable(|members, _, _, _| !members.is_empty(), |bit, _| *bit);
    let filter = Only(one_bit, |sizing| (sizing.n, sizing.fpr) == (1, 0.5));
    audit_of(filter).run().unwrap().assert_no_findings();
}

#[test]
fn a_declared_rate_is_what_a_filter_is_held_to() {
    let audit = |rate| {
        let one_in_16 = Closures::immutable(
            |members, _, _, seed| (members.to_vec(), seed.bytes()[0] % 16),
            |(members, key), item| {
                item.len() == 8 && item[7] % 16 == *key || members.contains(&Item::new(item))
            },
        );
        audit_of(Only(one_in_16.rate(rate), |sizing| {
            [(10, 400), (100, 1)].contains(&(sizing.n, sizing.queries))
        }))
        .run()
    };
    audit(1.0 / 16.0).unwrap().assert_no_findings();
    assert!(
        audit(1.0 / 64.0).unwrap().findings[0]
            .promise
            .contains("declares")
    );
    assert!(
        audit(1.5)
            .unwrap_err()
            .to_string()
            .contains("`rate` must be")
    );
}

#[test]
fn a_documented_refusal_is_a_note_unless_it_is_common() {
    let documented = |room| Warped {
        room,
        may_refuse: true,
        largest: 3000,
        ..SOUND
    };
    let report = audit_of(documented(|n| n - n / 40)).run().unwrap();
    report.assert_no_findings();
    assert!(
        report
            .notes
            .iter()
            .any(|note| note.contains("it refused 2.")),
        "{report}"
    );
    let report = audit_of(documented(|n| n - n / 3)).run().unwrap();
    assert_eq!(causes(&report), [Cause::InsertRefused], "{report}");
}

#[test]
fn a_reload_that_forgets_hashes_raises_the_rate() {
    let filter = bloom(None).reload(super::faulty::Bloom::save, |state| {
        super::faulty::Bloom::load(state, 3)
    });
    let report = audit_of(Only(filter, |sizing| {
        (sizing.n, sizing.fpr) == (500, 1e-3) || (sizing.n, sizing.queries) == (100, 1)
    }))
    .run()
    .unwrap();
    assert_eq!(causes(&report), [Cause::OperationRaisesRate], "{report}");
    assert!(
        report.findings[0].seen.contains("after a reload"),
        "{report}"
    );
    let clears_it = |line: &String| line.starts_with("After");
    assert!(!report.none_found.iter().any(clears_it), "{report}");
}

#[test]
fn the_sizes_come_from_the_seed_and_lie_on_both_sides_of_each_power_of_two() {
    let sizes = |seed| {
        let report = audit_of(Warped {
            largest: 3,
            ..SOUND
        })
        .seed(seed)
        .run()
        .unwrap();
        let spent: f64 = report
            .results
            .cells
            .iter()
            .filter(|c| c.trials > 0)
            .map(|c| c.alpha)
            .sum();
        assert!(spent <= 0.01);
        assert!(
            report
                .not_tested
                .iter()
                .any(|line| line.contains("more than 3 keys")),
            "{report}"
        );
        report
            .results
            .cells
            .iter()
            .map(|cell| cell.n)
            .collect::<Vec<_>>()
    };
    let first = sizes(1);
    assert!(first == sizes(1) && first != sizes(2));
    for power in (1..=20).map(|exponent| 1 << exponent) {
        assert!(
            (power - 1..=power + 1).all(|n| first.contains(&n)),
            "{power}"
        );
    }
}

#[test]
fn what_is_known_is_shown_after_each_round_and_a_time_limit_is_confessed() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let rounds = seen.clone();
    let refusing = Warped {
        room: |n| n / 2,
        largest: 50,
        ..SOUND
    };
    let watch = move |report: &Report| rounds.lock().unwrap().push(report.clone());
    let report = audit_of(refusing).watch(watch).run().unwrap();
    let seen = seen.lock().unwrap();
    assert!(report.finished && seen.len() > 5);
    assert!(
        seen.iter()
            .all(|early| !early.finished && early.to_string().contains("Not reached"))
    );
    assert!(
        seen[seen.len() / 2]
            .findings
            .iter()
            .any(|f| f.cause == Cause::InsertRefused)
    );

    let registry = filterduel::registry();
    let hurried = Audit::new(&registry, "exact".parse().unwrap()).time_limit(Duration::ZERO);
    let report = hurried.run().unwrap();
    assert!(report.not_tested[0].contains("time limit"), "{report}");
}
