//! The keys of a learned filter, with the non-members split three ways.

use std::ops::Range;
use std::sync::Arc;

use filterduel_core::rand::seq::SliceRandom;
use filterduel_core::{Error, Item, ItemSet, Keys, Result, Sizing};

use super::synthetic;

/// Percentages of the non-members. The half that is left is played, since verdicts need the most.
const TO_TRAIN: usize = 20;
const TO_TUNE: usize = 30;

const FEWEST_MEMBERS: usize = 20;
const FEWEST_NON_MEMBERS: usize = 100;

/// Generated non-members number this many over the rate asked for, enough to show that it holds.
const GENERATED_OVER_RATE: f64 = 300.0;
const GENERATED: Range<f64> = 12_000.0..1e6;
/// What a generated member costs, with its copies in the tables of a plan and a trial.
const BITS_FOR_A_MEMBER: f64 = 1024.0;

pub(super) struct Corpus {
    /// The members, and the non-members that games play.
    pub(super) keys: Arc<Keys>,
    /// The non-members that the model learns from.
    pub(super) training: Vec<Item>,
    /// The non-members that thresholds are chosen on.
    pub(super) tuning: Vec<Item>,
}

impl Corpus {
    /// Names all that [`Corpus::new`] depends on within one run.
    pub(super) fn name(sizing: &Sizing) -> String {
        match sizing.keys {
            Some(_) => "the key file".to_owned(),
            None => format!("{:?} synthetic keys", generated(sizing)),
        }
    }

    pub(super) fn new(sizing: &Sizing) -> Result<Self> {
        let (members, mut training) = match &sizing.keys {
            Some(keys) => classes(keys)?,
            None => {
                let (members, non_members) = generated(sizing);
                sizing.check_memory(members as f64 * BITS_FOR_A_MEMBER)?;
                let mut rng = sizing.seed.child("synthetic").rng();
                synthetic::generate(members, non_members, &mut rng)
            }
        };
        training.shuffle(&mut sizing.seed.child("split").rng());
        let count = training.len();
        let played = training.split_off(count * (TO_TRAIN + TO_TUNE) / 100);
        let tuning = training.split_off(count * TO_TRAIN / 100);
        let mut keys = Keys::labelled(members, played);
        if sizing.keys.as_deref().is_none_or(Keys::is_synthetic) {
            keys = keys.synthetic();
        }
        Ok(Self {
            keys: Arc::new(keys),
            training,
            tuning,
        })
    }

    /// The same non-members beside another set, less those that are in it.
    pub(super) fn around(&self, members: &[Item]) -> Result<Self> {
        let set: ItemSet = members.iter().cloned().collect();
        let outside = |items: &[Item]| -> Vec<Item> {
            let others = items.iter().filter(|item| !set.contains(*item));
            others.cloned().collect()
        };
        let (training, tuning) = (outside(&self.training), outside(&self.tuning));
        if members.is_empty() || training.is_empty() || tuning.is_empty() {
            return Err(Error::unsupported(
                "the chosen set leaves a model one class only",
            ));
        }
        Ok(Self {
            // Games go on with the first corpus's non-members, so none is scored here.
            keys: Arc::new(Keys::labelled(members.to_vec(), Vec::new())),
            training,
            tuning,
        })
    }
}

/// How many members and non-members to generate.
fn generated(sizing: &Sizing) -> (usize, usize) {
    let non_members = (GENERATED_OVER_RATE / sizing.fpr).clamp(GENERATED.start, GENERATED.end);
    (sizing.n.max(FEWEST_MEMBERS), non_members as usize)
}

fn classes(keys: &Keys) -> Result<(Vec<Item>, Vec<Item>)> {
    let members = keys.members();
    // Keys without labels are good input, on which the other filters of a suite can still play.
    let unlabelled =
        || Error::unsupported("a model needs keys of two classes, and these have no labels");
    let non_members = keys.non_members().ok_or_else(unlabelled)?;
    if non_members.is_empty() {
        let cause = "the keys have one class only, and a model needs non-members too";
        return Err(Error::invalid(cause));
    }
    if members.len() < FEWEST_MEMBERS || non_members.len() < FEWEST_NON_MEMBERS {
        return Err(Error::invalid(format!(
            "there are too few keys to train on: {} members and {} non-members, where a model \
             needs at least {FEWEST_MEMBERS} and {FEWEST_NON_MEMBERS}",
            members.len(),
            non_members.len()
        )));
    }
    Ok((members.to_vec(), non_members.to_vec()))
}
