//! Items, specs and the registry, as a plug-in's author meets them.

use filterduel_core::{
    Access, Adversary, Entry, Item, Keys, Move, Oracle, Registry, Result, Seed, Spec, Value,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde::{Deserialize, Serialize};

#[derive(Clone, Default, Serialize, Deserialize)]
struct Probe {
    bits: u32,
    share: f64,
    inner: Option<Spec>,
}

impl Adversary for Probe {
    fn play(&mut self, _: &mut Oracle) -> Result<Move> {
        Ok(Move::Pass)
    }
}

fn entry() -> Entry<dyn Adversary> {
    Entry::of::<Probe>("my_probe", "Passes")
}

fn tidied(text: &str) -> Result<(String, String)> {
    let made = Registry::new()
        .add(entry())?
        .make::<dyn Adversary>(&text.parse()?)?;
    Ok((made.label.to_string(), made.canonical.to_string()))
}

#[test]
fn spellings_of_one_spec_agree() {
    let (label, canonical) =
        tidied("My-Probe( inner: MY_PROBE(0), /* why */ Share: 0.0, bits: 1e3, )").unwrap();
    assert_eq!(
        label,
        "my_probe(bits: 1000, share: 0, inner: my_probe(bits: 0))"
    );
    assert_eq!(canonical, "my_probe(bits: 1000, inner: my_probe)");
}

#[test]
fn bad_specs_name_the_cause() {
    let deep = "my_probe(inner: ".repeat(100);
    for (text, cause) in [
        ("my_prob", "did you mean `my_probe`"),
        ("my_probe(bit: 1)", "did you mean `bits`"),
        ("my_probe(bits: -1)", "parameter `bits`"),
        ("my_probe(bits: 1, bits: 2)", "given twice"),
        ("my_probe(1, 2, a, 4)", "too many"),
        ("my_probe(bits: 1", "character 17"),
        ("my_probe(share: 1e999)", "finite"),
        (&deep, "nested more than"),
    ] {
        let error = tidied(text).unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn a_duplicate_name_is_refused() {
    let mut registry = Registry::new();
    registry.add(entry()).unwrap();
    assert!(registry.add(entry()).is_err());
}

#[test]
fn timing_branches_off_above_query() {
    assert!(Access::Timing.grants(Access::Query));
    assert!(!Access::Timing.grants(Access::Replica));
    assert!(!Access::Reveal.grants(Access::Timing));
    assert!(Access::Reveal.grants(Access::Model));
}

#[test]
fn labels_and_indices_give_different_seeds() {
    let seed = Seed::new(1);
    assert_ne!(seed.child("\0\0\0\0\0\0\0\0"), seed.nth(0));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn items_keep_their_bytes(bytes in prop::collection::vec(any::<u8>(), 0..40), integer: u64) {
        prop_assert_eq!(Item::new(&bytes).to_vec(), bytes);
        prop_assert_eq!(Item::new(integer.to_le_bytes()), Item::from(integer));
        prop_assert_eq!(Item::from(integer).as_u64(), Some(integer));
    }

    #[test]
    fn items_sort_as_their_bytes_do(texts in prop::array::uniform2("a{0,14}[\\x00a\\x0f]{0,3}")) {
        let [ours, theirs] = texts.each_ref().map(Item::new);
        prop_assert_eq!(ours.cmp(&theirs), texts[0].cmp(&texts[1]));
    }

    #[test]
    fn a_key_of_both_classes_is_a_member(classes in prop::array::uniform2(prop::collection::btree_set(0..20u64, 0..15))) {
        let items = |set: &std::collections::BTreeSet<u64>| set.iter().copied().map(Item::from).collect::<Vec<_>>();
        let keys = Keys::labelled(items(&classes[0]), items(&classes[1]));
        prop_assert_eq!(keys.non_members().unwrap(), items(&(&classes[1] - &classes[0])));
    }

    #[test]
    fn whatever_parses_prints_back(text in r#"[a-c0-2e(),:\[\]"\\ ./*é-]{0,14}"#) {
        if let Ok(value) = text.parse::<Value>() {
            prop_assert_eq!(value.to_string().parse::<Value>(), Ok(value));
        }
    }

    #[test]
    fn any_text_survives_quoting(text: String) {
        let spec = Spec::named("process").with("command", Value::List(vec![Value::Text(text)]));
        prop_assert_eq!(spec.to_string().parse::<Spec>(), Ok(spec));
    }
}
