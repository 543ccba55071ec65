//! A model with the scores that it gives its corpus, which the filters of a run share.

use std::borrow::Cow;
use std::sync::Arc;

use filterduel_core::rand::RngExt;
use filterduel_core::{
    Error, Item, ItemMap, Keys, Learner, Model, Result, Seed, Sizing, Spec, Training,
};

use super::census::Scores;
use super::corpus::Corpus;
use crate::hashing::Prf;

/// A model, which in the Uptown filter sits behind a secret permutation.
#[derive(Clone)]
pub(super) struct Scorer {
    model: Arc<dyn Model>,
    permutation: Option<Prf>,
}

impl Scorer {
    pub(super) fn score(&self, item: &Item) -> Result<f64> {
        let score = match &self.permutation {
            Some(permutation) => self.model.score(&permute(permutation, item)),
            None => self.model.score(item),
        };
        if score.is_finite() {
            return Ok(score);
        }
        let cause = format!("the model gave {item} the score {score}, and scores must be finite");
        Err(Error::failed(cause))
    }

    pub(super) fn bits(&self) -> u64 {
        self.model.bits()
    }

    pub(super) fn has_secret(&self) -> bool {
        self.permutation.is_some()
    }

    /// The same model, with any secret permutation replaced by one made from `guess`.
    pub(super) fn revealed(&self, guess: Seed) -> Self {
        let guessed = |permutation: &Prf| permutation.revealed(guess.child("permutation"));
        Self {
            model: self.model.clone(),
            permutation: self.permutation.as_ref().map(guessed),
        }
    }

    fn score_all(&self, items: &[Item]) -> Result<Vec<f64>> {
        items.iter().map(|item| self.score(item)).collect()
    }
}

fn permute(permutation: &Prf, item: &Item) -> Item {
    Item::new(permutation.digest(item).bits().to_le_bytes())
}

fn as_seen<'a>(permutation: Option<&Prf>, items: &'a [Item]) -> Cow<'a, [Item]> {
    permutation.map_or(items.into(), |permutation| {
        let permuted = items.iter().map(|item| permute(permutation, item));
        permuted.collect()
    })
}

pub(super) struct Trained {
    pub(super) scorer: Scorer,
    pub(super) keys: Arc<Keys>,
    pub(super) member_scores: ItemMap<f64>,
    /// Sets are drawn from the very members that the model learned, so these are exact even where
    /// it has memorised them.
    pub(super) members: Scores,
    /// Of the non-members that thresholds are chosen on.
    pub(super) tuning: Scores,
    /// Of the non-members that games play. They feed reports and no choice.
    pub(super) held_out: Scores,
    corpus: Arc<Corpus>,
    learner: Arc<dyn Learner>,
}

impl Trained {
    /// Trains the model, unless another filter of the run has done so.
    pub(super) fn shared(sizing: &Sizing, model: &Spec, permuted: bool) -> Result<Arc<Self>> {
        let learner = sizing.registry.make::<dyn Learner>(model)?;
        let corpus = Corpus::name(sizing);
        let name = format!("{:?}", (&learner.canonical, &corpus, sizing.n, permuted));
        sizing.memo.get_or_make(&name, || {
            let corpus = sizing.memo.get_or_make(&corpus, || Corpus::new(sizing))?;
            Self::new(
                corpus,
                learner.plugin.into(),
                sizing.n,
                sizing.seed,
                permuted,
            )
            .map_err(|error| error.at(format_args!("model `{}`", model.name())))
        })
    }

    /// Trains the same kind of model on another set, against the same non-members.
    pub(super) fn again(&self, members: &[Item], n: usize, seed: Seed) -> Result<Self> {
        let corpus = Arc::new(self.corpus.around(members)?);
        Self::new(
            corpus,
            self.learner.clone(),
            n,
            seed,
            self.scorer.has_secret(),
        )
    }

    fn new(
        corpus: Arc<Corpus>,
        learner: Arc<dyn Learner>,
        n: usize,
        seed: Seed,
        permuted: bool,
    ) -> Result<Self> {
        // This key lasts as long as the model, so no promise rests on it.
        let permutation = permuted.then(|| Prf::keyed(seed.child("permutation").rng().random()));
        let keys = corpus.keys.clone();
        let model = {
            let members = as_seen(permutation.as_ref(), keys.members());
            let non_members = as_seen(permutation.as_ref(), &corpus.training);
            let mut training = Training::new(&members, &non_members, seed.child("training"));
            training.n = n;
            learner.train(&training)?.into()
        };
        let scorer = Scorer { model, permutation };
        let scores = scorer.score_all(keys.members())?;
        let members = keys.members().iter().cloned();
        Ok(Self {
            member_scores: members.zip(scores.iter().copied()).collect(),
            members: Scores::new(scores),
            tuning: Scores::new(scorer.score_all(&corpus.tuning)?),
            held_out: Scores::new(scorer.score_all(keys.non_members().unwrap_or_default())?),
            scorer,
            keys,
            corpus,
            learner,
        })
    }
}
