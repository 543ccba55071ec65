//! What must hold of each parser on any bytes. The fuzz targets call these, and a test replays
//! `cases/` through them. None sizes a filter that the input names, so none starts a process.
#![allow(unreachable_pub)]

#[allow(dead_code)]
#[path = "../crates/libraries/src/process/message.rs"]
mod message;

use std::sync::LazyLock;

use filterduel::audit::Evidence;
use filterduel::game::Game;
use filterduel::inspect::{Inspect, Inspection};
use filterduel::{
    Adversary, Design, Item, KeyFile, KeyFormat, Options, Registry, Results, Spec, Suite, Verdict,
};
use filterduel_report as report;
use message::{Reply, Request};

static REGISTRY: LazyLock<Registry> = LazyLock::new(filterduel::registry);

/// A spec reads back as it prints, and a program that is accepted plays by the rules.
pub fn spec(bytes: &[u8]) {
    let Ok(text) = str::from_utf8(bytes) else {
        return;
    };
    _ = Suite::parse(text, "suite.ron");
    let Ok(spec) = text.parse::<Spec>() else {
        return;
    };
    assert_eq!(spec.to_string().parse().as_ref(), Ok(&spec));
    _ = REGISTRY.make::<dyn Design>(&spec);
    _ = REGISTRY.make::<dyn Game>(&spec);
    if REGISTRY.make::<dyn Adversary>(&spec).is_ok() && spec.name() == "program" {
        let options = Options::default().n(8).fpr(0.2).queries(20).trials(1);
        for game in ["semi_adaptive", "deletion"] {
            let cell = filterduel::play(&REGISTRY, "coin", text, game, options).unwrap();
            assert_ne!(cell.verdict, Verdict::Error, "{}", cell.reason);
        }
    }
}

/// A key file is read or refused, with and without `--literal`.
pub fn key_file(bytes: &[u8]) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    for literal in [false, true] {
        let mut format = KeyFormat::default();
        format.literal = literal;
        if let Ok(keys) = KeyFile::open(file.path(), format).and_then(|file| file.keys()) {
            assert!(keys.members().iter().all(|key| !key.is_empty()));
        }
    }
}

/// A reply that is accepted holds what was asked for, and nothing of it can drive a terminal.
pub fn reply(bytes: &[u8]) {
    let (id, items) = (1, &[Item::from(1), Item::from(2)]);
    let accepted = |request| {
        Reply::parse(bytes, &request)
            .ok()
            .filter(|r| r.error.is_none())
    };
    if let Some(reply) = accepted(Request::Query { id, items }) {
        assert_eq!(reply.answers.unwrap().len(), items.len());
    }
    let (n, fpr, seed) = (2, 0.1, String::new());
    if let Some(reply) = accepted(Request::Build {
        id,
        n,
        fpr,
        seed,
        items,
    }) {
        assert!(reply.refused.iter().flatten().all(|index| *index < n));
    }
    if let Some(state) = accepted(Request::Save { id }).map(|reply| reply.state.unwrap()) {
        serde_json::to_vec(&Request::Load { id, state: &state }).unwrap();
    }
    if let Some(reply) = accepted(Request::Count { id }) {
        assert!(reply.count.unwrap().as_f64().unwrap().is_finite());
    }
    if let Some(facts) = accepted(Request::Hello { protocol: 1 }).map(|reply| reply.facts()) {
        assert!(
            facts
                .promise
                .is_none_or(|promise| 0.0 < promise.rate && promise.rate < 1.0)
        );
        assert!(!facts.name.unwrap_or_default().contains(char::is_control));
    }
    assert!(!message::excerpt(bytes).contains(char::is_control));
}

/// Results that open can be saved again, compared, and reported in every format.
pub fn results(bytes: &[u8]) {
    let Ok(Ok(results)) = str::from_utf8(bytes).map(Results::from_json) else {
        return;
    };
    Results::from_json(&results.to_json()).unwrap();
    assert!(!report::terminal(&results).contains('\x1b'));
    report::markdown(&results, &report::figures(&results));
    report::html(&results);
    report::latex(&results);
    report::csv(&results);
    if let Ok(comparison) = report::Comparison::new(&results, &results) {
        assert!(!comparison.is_worse());
    }
}

/// Evidence that opens reads back as it is saved.
pub fn evidence(bytes: &[u8]) {
    if let Ok(Ok(evidence)) = str::from_utf8(bytes).map(Evidence::from_json) {
        let saved = evidence.to_json();
        assert_eq!(Evidence::from_json(&saved).unwrap().to_json(), saved);
    }
}

/// Any bytes give rates that make sense or an error, and never silence.
pub fn inspected(bytes: &[u8]) -> Inspection {
    let inspection = Inspect::default().bytes("file", bytes).unwrap();
    let Inspection {
        saved_filters,
        without_filters,
        errors,
        ..
    } = &inspection;
    assert!(saved_filters.len() + without_filters.len() + errors.len() > 0);
    for own in saved_filters {
        let slack = 1.0 + 1e-12;
        assert!(
            [
                0.0,
                own.rate_low / slack,
                own.rate,
                own.rate_high * slack,
                slack
            ]
            .is_sorted(),
            "{own:?}"
        );
        assert!(
            own.bits_set <= own.bits && own.items.is_none_or(f64::is_finite),
            "{own:?}"
        );
    }
    inspection
}

/// What they give can be saved and reported.
pub fn saved_filter(bytes: &[u8]) {
    let json = Results::from(inspected(bytes)).to_json();
    assert!(Results::from_json(&json).unwrap().inspection.is_some());
    results(json.as_bytes());
}
