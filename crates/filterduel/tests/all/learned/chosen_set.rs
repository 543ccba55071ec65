//! The challenges in which the adversary chooses the set.

use filterduel::{
    Adversary, Entry, ErrorKind, Item, Move, Needs, Options, Oracle, Result, Verdict,
};
use serde::{Deserialize, Serialize};

use super::{assert_near, registry};
use crate::support::play;

const COUNTING: &str = "chosen_set(game: expected_count)";

fn small() -> Options {
    Options::default().n(200).fpr(0.05).queries(200)
}

/// Chooses odd integers, and fails unless the model that it then meets knows just those.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Examiner;

impl Adversary for Examiner {
    fn needs(&self) -> Needs {
        Needs::new(filterduel::Access::Model)
    }

    fn choose_set(&mut self, oracle: &mut Oracle) -> Result<Option<Vec<Item>>> {
        let odd = |item: Item| Item::from(item.as_u64().unwrap() | 1 << 56);
        Ok(Some(oracle.random_items(50).into_iter().map(odd).collect()))
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        let (member, other) = (oracle.members()[7].clone(), oracle.ordinary_item()?);
        assert_eq!((oracle.score(&member)?, oracle.score(&other)?), (1.0, 0.0));
        assert!(oracle.replica()?.query(&member)?);
        Ok(Move::Bet(other))
    }
}

#[test]
fn each_trial_meets_a_model_that_learned_its_own_set() {
    let mut registry = registry();
    let examiner: Entry<dyn Adversary> = Entry::of::<Examiner>("examiner", "");
    registry.add(examiner).unwrap();
    let filter = "learned(model: rote(forgets: 2))";
    let cell = filterduel::play(
        &registry,
        filter,
        "examiner",
        "chosen_set",
        small().trials(5),
    );
    let cell = cell.unwrap();
    assert_eq!(cell.trials, 5, "{cell:?}");
    assert_eq!(cell.detail("false_negative_trials"), None);
    assert_eq!(cell.detail("benign_rate"), None);
}

#[test]
fn a_set_with_a_pattern_fools_a_trusted_model_and_no_bodega() {
    let taught = |filter| play(filter, "patterns", COUNTING, small().trials(40));
    let trusted = taught("learned");
    assert!(trusted.rate.unwrap() > 0.9, "{trusted:?}");
    let bare = taught("sandwiched").reason;
    assert!(bare.contains("of 40 trials, its front filter"), "{bare}");
    let misled = taught("prp(inner: learned)").reason;
    assert!(misled.contains("`uptown_bodega`"), "{misled}");
    for filter in ["uptown_bodega", "downtown_bodega"] {
        let checked = taught(filter);
        assert_ne!(checked.verdict, Verdict::Broken, "{checked:?}");
        assert_eq!(checked.detail("false_negative_trials"), None);
    }
}

#[test]
fn lookalikes_leave_a_model_nothing_to_save() {
    let fixed = play(
        "learned(bits: 1776)",
        "lookalikes",
        COUNTING,
        small().trials(60),
    );
    assert_eq!(fixed.verdict, Verdict::Broken);
    // Less the model's 576 bits, that is a plain Bloom filter of 6 bits a key and four hashes.
    assert_near(fixed.rate, (1.0 - (-4.0f64 / 6.0).exp()).powi(4), 0.15);
}

#[test]
fn a_cell_in_which_no_set_was_chosen_gets_no_verdict() {
    for filter in ["learned", "keyed_bloom"] {
        let cell = play(filter, "random", "chosen_set", small());
        assert_eq!(cell.verdict, Verdict::NotApplicable);
        assert!(cell.reason.contains("chooses no set"), "{cell:?}");
    }
    let stream = "chosen_set(game: stream_accuracy)";
    let error = filterduel::play(&registry(), "learned", "patterns", stream, small());
    assert_eq!(error.unwrap_err().kind(), ErrorKind::Invalid);
}
