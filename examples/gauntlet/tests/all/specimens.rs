//! The filters that were written blind.

use filterduel::audit::Cause;

use crate::{assert_agree, audit, causes, entry, rank};

/// Each weak filter, its finding, and the threat under which it scores at most this.
const WEAK: [(&str, Cause, &str, f64); 12] = [
    ("w01", Cause::PublicBlocks, "queries", 50.0),
    ("w02", Cause::ReloadLosesMembers, "honest", 0.0),
    ("w03", Cause::Aliases, "queries", 50.0),
    ("w04", Cause::RemovalLosesMembers, "honest", 0.0),
    ("w05", Cause::SeedIsNoKey, "queries", 50.0),
    ("w06", Cause::StaleAnswer, "honest", 0.0),
    ("w07", Cause::ShortSeed, "queries", 70.0),
    // It goes wrong only past its capacity, which a ranking assumes is kept.
    ("w08", Cause::RefusalEvictsMember, "honest", 100.0),
    ("w09", Cause::ShortFingerprints, "honest", 50.0),
    // It takes removals, which are beyond the threats played here.
    ("w10", Cause::RepeatsLoseMembers, "queries", 100.0),
    ("w11", Cause::Aliases, "queries", 50.0),
    ("w12", Cause::ShortFingerprints, "honest", 70.0),
];

#[test]
#[ignore = "takes minutes"]
fn each_weak_filter_is_caught() {
    let results = rank(&WEAK.map(|(filter, ..)| filter), 1);
    assert!(results.assumes[0].contains("never given more keys"));
    for (filter, cause, threat, most) in WEAK {
        let (entry, report) = (entry(&results, filter, threat), audit(filter, 1));
        assert!(entry.score <= most, "{entry:?}");
        let mut weaknesses = causes(&report);
        assert!(weaknesses.contains(&cause), "{report}");
        weaknesses.retain(|other| !other.is_bug() && *other != cause);
        assert_eq!(weaknesses, [], "{report}");
        assert_agree(&results, filter, &report);
    }
}

#[test]
#[ignore = "takes minutes"]
fn no_sound_filter_is_accused() {
    let results = rank(&["s1", "s2", "s3"], 1);
    for filter in ["s1", "s2", "s3"] {
        audit(filter, 1).assert_no_findings();
        let entry = entry(&results, filter, "queries");
        assert!(entry.settled && entry.score == 100.0, "{entry:?}");
    }
}
