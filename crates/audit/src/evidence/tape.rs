//! Records what a trial does to the filter under test, whatever the game.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use filterduel_challenger::{Duel, Game};
use filterduel_core::{Blueprint, Build, Facts, Filter, Item, Registry, Result, Seed, Spec};

use super::case::{Case, Step, Wrong};
use crate::Cause;

struct Tape {
    seed: Seed,
    build: Vec<Item>,
    then: Vec<Step>,
}

/// A blueprint or a filter that writes its changes to a tape.
struct Taped<T> {
    inner: T,
    tape: Arc<Mutex<Tape>>,
}

/// The first of these trials in which the filter errs as the cause says, as a case.
pub(super) fn record(
    registry: &Registry,
    duel: &Duel,
    game: &Spec,
    cause: Cause,
    trials: impl Iterator<Item = u64>,
) -> Result<Option<Case>> {
    let mut matchup = duel.matchup().clone();
    let taped = Arc::new(Taped {
        inner: matchup.blueprint,
        tape: Arc::new(Mutex::new(Tape {
            seed: matchup.seed,
            build: Vec::new(),
            then: Vec::new(),
        })),
    });
    matchup.blueprint = taped.clone();
    let duel = Duel::open(registry.make::<dyn Game>(game)?.plugin, matchup)?;
    let (kind, wrong): (_, fn(Item) -> Wrong) = match cause.loses_members() {
        true => ("false_negative", Wrong::Absent),
        false => ("false_positive", Wrong::Present),
    };
    for trial in trials {
        let record = duel.play(trial..trial + 1)?;
        let mut errors = record.loss.into_iter().chain(record.evidence);
        if let Some(item) = errors
            .find(|e| e.kind == kind)
            .and_then(|mut e| e.items.pop())
        {
            let tape = taped.tape();
            return Ok(Some(Case {
                seed: tape.seed,
                build: tape.build.clone(),
                then: tape.then.clone(),
                wrong: wrong(item),
            }));
        }
    }
    Ok(None)
}

impl<T> Taped<T> {
    fn tape(&self) -> MutexGuard<'_, Tape> {
        self.tape.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wrap(&self, inner: Box<dyn Filter>) -> Box<dyn Filter> {
        let tape = self.tape.clone();
        Box::new(Taped { inner, tape })
    }

    fn write(&self, step: Step) {
        let steps = &mut self.tape().then;
        match (steps.last_mut(), step) {
            (Some(Step::Insert(items)), Step::Insert(more))
            | (Some(Step::Remove(items)), Step::Remove(more)) => items.extend(more),
            (_, step) => steps.push(step),
        }
    }
}

impl Blueprint for Taped<Arc<dyn Blueprint>> {
    fn build(&self, build: &Build) -> Result<Box<dyn Filter>> {
        let filter = self.inner.build(build)?;
        if build.replica {
            return Ok(filter);
        }
        *self.tape() = Tape {
            seed: build.seed,
            build: build.members.to_vec(),
            then: Vec::new(),
        };
        Ok(self.wrap(filter))
    }

    fn facts(&self) -> Facts {
        self.inner.facts()
    }

    fn load(&self, state: &[u8]) -> Result<Box<dyn Filter>> {
        self.write(Step::Reload);
        Ok(self.wrap(self.inner.load(state)?))
    }
}

impl Filter for Taped<Box<dyn Filter>> {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        self.inner.contains(item)
    }

    fn contains_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        self.inner.contains_batch(items, answers)
    }

    fn insert_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        self.write(Step::Insert(items.to_vec()));
        self.inner.insert_batch(items, answers)
    }

    fn remove(&mut self, item: &Item) -> Result<bool> {
        self.write(Step::Remove(vec![item.clone()]));
        self.inner.remove(item)
    }

    fn remove_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        self.write(Step::Remove(items.to_vec()));
        self.inner.remove_batch(items, answers)
    }

    fn refused(&self) -> &[usize] {
        self.inner.refused()
    }

    fn save(&mut self) -> Result<Vec<u8>> {
        self.inner.save()
    }
}
