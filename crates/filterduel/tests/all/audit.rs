//! The audit: it finds each kind of fault, spares sound filters, and its evidence replays.

mod aliases;
mod commands;
mod faulty;
mod gate;
mod operations;
mod rounds;
mod sizes;
mod warped;

use std::panic::{AssertUnwindSafe, catch_unwind};

use filterduel::audit::{Audit, Cause, Closures, Evidence, Report};
use filterduel::{Design, Item, ItemSet, Options};

use faulty::{bloom, hash, set};

/// Each way to lose members that battery 1 knows, with the most items that its evidence needs.
const LOSSES: [(Cause, usize); 8] = [
    (Cause::InsertLosesMembers, 1),
    (Cause::ReloadLosesMembers, 1),
    (Cause::RemovalLosesMembers, 3),
    (Cause::GrowthLosesMembers, 25),
    (Cause::GrownRemovalLosesMembers, 26),
    (Cause::RepeatsLoseMembers, 64),
    (Cause::RefusalEvictsMember, 25),
    (Cause::OverfillLosesMembers, 25),
];

fn audit_of(design: impl Design + 'static) -> Audit {
    Audit::of(&filterduel::registry(), design)
}

fn battery_1(design: impl Design + 'static) -> Report {
    audit_of(design).battery(1).run().unwrap()
}

#[test]
fn each_way_to_lose_members_is_found_alone_and_its_fix_is_seen() {
    let registry = filterduel::registry();
    for (cause, most_items) in LOSSES {
        let report = battery_1(set(cause, true));
        assert_eq!(causes(&report), [cause], "{report}");
        let finding = &report.findings[0];
        let json = finding.evidence.to_json();
        let items = json
            .lines()
            .filter(|line| !line.contains(':') && line.contains('"') && !line.contains("reload"));
        assert!((1..=most_items).contains(&items.count()), "{json}");

        let evidence = Evidence::from_json(&json).unwrap();
        for faulty in [true, false] {
            let replay = Audit::of(&registry, set(cause, faulty)).replay(&evidence);
            assert_eq!(replay.unwrap().reproduced, faulty, "{cause}");
        }
    }
}

#[test]
fn each_way_to_miss_the_rate_is_found_and_its_fix_is_seen() {
    let registry = filterduel::registry();
    for cause in [
        Cause::Undersized,
        Cause::SmallFilter,
        Cause::CorrelatedProbes,
        Cause::ShortHash,
        Cause::WeakHash,
        Cause::GrowthBreaksRate,
        Cause::Aliases,
        Cause::FixedHashing,
    ] {
        let report = battery_1(bloom(Some(cause)));
        let finding = report.findings.iter().find(|f| f.cause == cause);
        let finding = finding.unwrap_or_else(|| panic!("no {cause} in {report}"));
        assert_eq!(report.bugs().count() > 0, cause.is_bug(), "{report}");
        assert!(finding.example.is_some(), "{report}");
        let replay = Audit::of(&registry, bloom(Some(cause))).replay(&finding.evidence);
        assert!(replay.unwrap().reproduced, "{cause}");
        let fixed = Audit::new(&registry, "coin".parse().unwrap()).replay(&finding.evidence);
        assert!(!fixed.unwrap().reproduced, "{cause}");
    }
}

#[test]
fn the_bloom_filter_without_its_faults_gets_no_finding() {
    let report = battery_1(bloom(None));
    report.assert_no_findings();
    let bits = |n: usize, fpr: f64| n as f64 * -fpr.ln() / 2f64.ln().powi(2);
    let mut sizes = report.results.cells.iter().map(|c| bits(c.n, c.fpr));
    assert!(sizes.any(|bits| bits.round() == 32_768.0 && bits.ceil() == 32_768.0));
}

#[test]
fn the_excess_of_a_textbook_filter_is_a_note() {
    // For 3 keys at 10% the textbook's 14 bits and 4 hashes give 13.4%. This gives 13% there.
    let report = battery_1(Closures::immutable(
        |members, n, fpr, seed| {
            let key = (n == 3 && fpr == 0.1).then(|| hash(seed));
            (members.iter().cloned().collect::<ItemSet>(), key)
        },
        |(set, key), item| {
            set.contains(&Item::new(item)) || key.is_some_and(|key| hash((key, item)) % 100 < 13)
        },
    ));
    report.assert_no_findings();
    assert!(
        report.notes.iter().any(|note| note.contains("textbook")),
        "{report}"
    );
}

/// `SOUND_SEEDS=20` gives every filter twenty seeds of the latest battery, where this gives them four each.
#[test]
fn sound_filters_get_no_finding_over_twenty_seeds() {
    let registry = filterduel::registry();
    let all = std::env::var("SOUND_SEEDS")
        .ok()
        .map(|seeds| seeds.parse().unwrap());
    for (turn, filter) in (0..).zip([
        "exact",
        "coin",
        "keyed_cuckoo",
        "keyed_bloom",
        "keyed_blocked",
    ]) {
        for seed in 1..=all.unwrap_or(20) {
            let audit = || Audit::new(&registry, filter.parse().unwrap()).seed(seed);
            audit().battery(1).run().unwrap().assert_no_findings();
            if all.is_some() || seed % 5 == turn {
                audit().run().unwrap().assert_no_findings();
            }
        }
    }
}

#[test]
fn a_failed_assertion_explains_the_fault() {
    let forgetful = Closures::immutable(|_, _, _, _| (), |(), _| false);
    let report = battery_1(forgetful);
    let panic = catch_unwind(AssertUnwindSafe(|| report.assert_no_bugs())).unwrap_err();
    let message = panic.downcast_ref::<String>().unwrap();
    assert!(message.contains(&report.to_string()));
    for part in [
        "Promise",
        "Seen",
        "reads absent",
        "Access",
        "Candidates",
        "Fix",
    ] {
        assert!(message.contains(part), "{message}");
    }
}

#[test]
fn a_filter_that_panics_does_not_pass() {
    let report = filterduel::audit(Closures::immutable(|_, _, _, _| (), |(), _| panic!("oops")));
    assert_eq!(causes(&report), [Cause::LookupThrows], "{report}");
    assert!(!report.finished && report.findings[0].seen.contains("never worked"));
    assert!(catch_unwind(AssertUnwindSafe(|| report.assert_no_bugs())).is_err());
}

#[test]
fn growth_refuses_a_bad_factor() {
    for game in ["growth(factor: 0)", "growth(factor: 1e15)"] {
        let registry = filterduel::registry();
        let played = filterduel::play(&registry, "exact", "random", game, Options::default());
        assert_eq!(played.unwrap_err().kind(), filterduel::ErrorKind::Invalid);
    }
}

fn causes(report: &Report) -> Vec<Cause> {
    report
        .findings
        .iter()
        .map(|finding| finding.cause)
        .collect()
}
