//! The cells of each campaign at fixed seeds, on one thread and on two. A change that is meant to
//! alter them is accepted by `INSTA_UPDATE=always cargo test pinned`.

use std::collections::BTreeMap;

use filterduel::{Cell, Seed};
use serde_json::Value;

use crate::support::{binary, results};

/// With fractions to nine digits, since the last bits of a logarithm differ between machines.
fn rounded(value: &Value) -> String {
    match value {
        Value::Number(number) if number.is_f64() => format!("{:.8e} ", number.as_f64().unwrap()),
        Value::Array(list) => list.iter().map(rounded).collect(),
        Value::Object(map) => (map.iter().map(|(key, it)| key.clone() + &rounded(it))).collect(),
        other => format!("{other} "),
    }
}

/// A line for each adversary in each game, with a digest of its cells and their places.
fn outline(cells: &[Cell]) -> String {
    let name = |spec: &str| spec.split('(').next().unwrap().to_owned();
    let mut attacks = BTreeMap::<_, (u64, u64, Seed)>::new();
    for (place, cell) in (0..).zip(cells) {
        assert!(cell.reproducible, "{cell:?}");
        let attack = format!("{} in {}", name(&cell.adversary), name(&cell.game));
        let (count, trials, digest) = attacks.entry(attack).or_insert((0, 0, Seed::new(0)));
        (*count, *trials) = (*count + 1, *trials + cell.trials);
        *digest = (digest.nth(place)).child(&rounded(&serde_json::to_value(cell).unwrap()));
    }
    let line = |(attack, (count, trials, digest)): (String, (u64, u64, Seed))| {
        let digest = u32::from_le_bytes(*digest.bytes().first_chunk().unwrap());
        format!("{attack}: {count} cells, {trials} trials, {digest:08x}\n")
    };
    attacks.into_iter().map(line).collect()
}

fn played(command: &str) -> String {
    let [alone, together] = ["1", "2"].map(|threads| {
        let folder = tempfile::tempdir().unwrap();
        let mut run = binary();
        run.current_dir(&folder).args(command.split(' '));
        results(&run.args(["--json", "--jobs", threads]).output().unwrap()).cells
    });
    assert!(alone == together, "the threads changed a cell");
    outline(&alone)
}

#[test]
fn run() {
    insta::assert_snapshot!(played(
        "run standard --filter bloom --filter keyed_cuckoo --n 64 --queries 100 --offline 2k \
         --fpr 5% --max-trials 40 --seed 2"
    ));
}

#[test]
fn rank() {
    insta::assert_snapshot!(played(
        "rank keyed_bloom qfilter qht --n 32 --fpr 20% --window 20 --memory 2k --max-trials 60 \
         --max-work 100k --seed 3"
    ));
}

#[test]
fn attack_costs() {
    insta::assert_snapshot!(played(
        "rank --adversaries bloom keyed_bloom --adversary replica --adversary pollution --n 32 \
         --fpr 10% --max-work 50k --seed 4"
    ));
}

#[test]
fn search() {
    insta::assert_snapshot!(played(
        "search --filter salted_bloom --n 50 --fpr 5% --queries 100 --budget 2k --seed 5"
    ));
}

#[test]
fn invention() {
    insta::assert_snapshot!(played(
        "search --invent --filter paired --game always_bet --budget 6k --n 100 --queries 100"
    ));
}

/// A released battery never changes, so no change to these is ever meant.
#[test]
fn audit() {
    let batteries = ["1", "2"].map(|battery| {
        played(&format!(
            "audit --filter bloom(hashes:2) --battery {battery} --time-limit 0 --seed 6"
        ))
    });
    insta::assert_snapshot!(batteries.join("\n"));
}
