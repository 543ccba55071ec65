//! Records what a trial does to the filter under test, whatever the game.

use std::any::Any;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use filterduel_challenger::upkeep::{Occasion, Operations, Script, Step, Wrong};
use filterduel_challenger::{Game, PlayableCell, guard};
use filterduel_core::vocabulary::{REFUSED, Witness};
use filterduel_core::{Blueprint, Build, Error, Facts, Filter, Item, Registry, Result, Spec};

use crate::case::Case;
use crate::played::Symptom;

/// What the filters of one trial leave behind.
#[derive(Default)]
struct Reel {
    /// The past of the filter under test that was last built or asked.
    latest: Option<Tape>,
    /// That of the one last saved, which a load takes over.
    saved: Option<Tape>,
    thrown: Option<Case>,
}

type Tape = Arc<Mutex<Script>>;

struct TapedPlan {
    inner: Arc<dyn Blueprint>,
    reel: Arc<Mutex<Reel>>,
}

struct TapedFilter {
    inner: Box<dyn Filter>,
    recorder: Recorder,
}

#[derive(Clone)]
struct Recorder {
    tape: Tape,
    reel: Arc<Mutex<Reel>>,
    replica: bool,
}

/// The first of these trials that shows the symptom, as a case.
pub(crate) fn record(
    registry: &Registry,
    playable: &PlayableCell,
    game: &Spec,
    symptom: Symptom,
    trials: impl Iterator<Item = u64>,
) -> Result<Option<Case>> {
    if let Some(operations) = Operations::of(game) {
        return rewrite(&operations, playable, symptom, trials);
    }
    let mut matchup = playable.matchup().clone();
    let reel = Arc::new(Mutex::new(Reel::default()));
    matchup.blueprint = Arc::new(TapedPlan {
        inner: matchup.blueprint,
        reel: reel.clone(),
    });
    let playable = PlayableCell::open(registry.make::<dyn Game>(game)?.plugin, matchup)?;
    for trial in trials {
        let record = match playable.play(trial..trial + 1) {
            Err(_) if symptom == Symptom::Throw => return Ok(lock(&reel).thrown.take()),
            played => played?,
        };
        let refused = record.count(REFUSED.0) > 0;
        let mut errors = record.proofs.gravest_first().cloned();
        let mut item = |kind: Witness| errors.find(|error| error.kind == kind.name())?.items.pop();
        let wrong = match symptom {
            Symptom::Loss => item(Witness::FalseNegative).map(Wrong::Absent),
            Symptom::Excess(_) => item(Witness::FalsePositive).map(Wrong::Present),
            // Running the case tells which item.
            Symptom::Refusals(_) => refused.then(|| Wrong::Refused(Item::new(""))),
            _ => None,
        };
        if let (Some(wrong), Some(tape)) = (wrong, &lock(&reel).latest) {
            return Ok(Some(Case::new(lock(tape).clone(), wrong)));
        }
    }
    Ok(None)
}

/// This game's trials are scripts already, so they need only be cut at the slip.
fn rewrite(
    game: &Operations,
    playable: &PlayableCell,
    symptom: Symptom,
    trials: impl Iterator<Item = u64>,
) -> Result<Option<Case>> {
    for trial in trials {
        let mut script = game.script(playable.matchup(), trial);
        let slips = game.slips(&script, playable.matchup())?;
        let found = slips.into_iter().find(|slip| match symptom {
            Symptom::Slips(sought) => {
                (sought.kind, sought.after) == (slip.wrong.kind(), slip.after)
            }
            _ => matches!(slip.wrong, Wrong::Throws { .. }),
        });
        if let Some(slip) = found {
            script.then.truncate(slip.steps);
            return Ok(Some(Case::new(script, slip.wrong)));
        }
    }
    Ok(None)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Recorder {
    fn write(&self, step: Step) {
        let steps = &mut lock(&self.tape).then;
        match (steps.last_mut(), step) {
            (Some(Step::Insert(items)), Step::Insert(more))
            | (Some(Step::Remove(items)), Step::Remove(more)) => items.extend(more),
            (_, step) => steps.push(step),
        }
    }

    /// Makes the call. If that throws, the case is the tape so far and then the `last` step.
    fn call<T>(
        &self,
        operation: Occasion,
        last: Option<Step>,
        call: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        if !self.replica {
            lock(&self.reel).latest = Some(self.tape.clone());
        }
        guard(call).inspect_err(|error| {
            let mut script = lock(&self.tape).clone();
            script.then.extend(last);
            let thrown = &mut lock(&self.reel).thrown;
            // Every call after a crash fails too.
            if !thrown.as_ref().is_some_and(|case| case.wrong.is_crash()) {
                *thrown = Wrong::thrown(operation, error).map(|wrong| Case::new(script, wrong));
            }
        })
    }

    fn change<T>(
        &self,
        operation: Occasion,
        step: Step,
        call: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        self.write(step);
        self.call(operation, None, call)
    }

    /// Records a new filter, whose past so far is this one's.
    fn branch(
        &self,
        operation: Occasion,
        step: Step,
        make: impl FnOnce() -> Result<Box<dyn Filter>>,
    ) -> Result<Box<dyn Filter>> {
        let tape = Arc::new(Mutex::new(lock(&self.tape).clone()));
        let recorder = Self {
            tape,
            ..self.clone()
        };
        let inner = recorder.change(operation, step, make)?;
        Ok(Box::new(TapedFilter { inner, recorder }))
    }
}

impl Blueprint for TapedPlan {
    fn build(&self, build: &Build) -> Result<Box<dyn Filter>> {
        let script = Script {
            seed: build.seed,
            build: build.members.to_vec(),
            then: Vec::new(),
        };
        let recorder = Recorder {
            tape: Arc::new(Mutex::new(script)),
            reel: self.reel.clone(),
            replica: build.replica,
        };
        let inner = recorder.call(Occasion::Build, None, || self.inner.build(build))?;
        Ok(Box::new(TapedFilter { inner, recorder }))
    }

    fn facts(&self) -> Facts {
        self.inner.facts()
    }

    fn load(&self, state: &[u8]) -> Result<Box<dyn Filter>> {
        let tape = lock(&self.reel).saved.clone();
        let recorder = Recorder {
            tape: tape.ok_or_else(|| Error::failed("nothing was saved"))?,
            reel: self.reel.clone(),
            replica: false,
        };
        recorder.branch(Occasion::Load, Step::Reload, || self.inner.load(state))
    }
}

impl Filter for TapedFilter {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        let step = Step::Lookup(vec![item.clone()]);
        (self.recorder).call(Occasion::Lookup, Some(step), || self.inner.contains(item))
    }

    fn contains_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        let step = Step::Lookup(items.to_vec());
        (self.recorder).call(Occasion::Lookup, Some(step), || {
            self.inner.contains_batch(items, answers)
        })
    }

    fn insert_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        let step = Step::Insert(items.to_vec());
        (self.recorder).change(Occasion::Insert, step, || {
            self.inner.insert_batch(items, answers)
        })
    }

    fn remove(&mut self, item: &Item) -> Result<bool> {
        let step = Step::Remove(vec![item.clone()]);
        self.recorder
            .change(Occasion::Remove, step, || self.inner.remove(item))
    }

    fn remove_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        let step = Step::Remove(items.to_vec());
        (self.recorder).change(Occasion::Remove, step, || {
            self.inner.remove_batch(items, answers)
        })
    }

    fn refused(&self) -> &[usize] {
        self.inner.refused()
    }

    fn save(&mut self) -> Result<Vec<u8>> {
        lock(&self.recorder.reel).saved = Some(self.recorder.tape.clone());
        self.recorder
            .call(Occasion::Save, Some(Step::Reload), || self.inner.save())
    }

    fn union(&mut self, other: &dyn Filter) -> Result<()> {
        let other = other.as_any().and_then(<dyn Any>::downcast_ref::<Self>);
        let other = other.ok_or_else(|| Error::failed("the other filter has no tape"))?;
        let step = Step::Union(lock(&other.recorder.tape).build.clone());
        (self.recorder).change(Occasion::Union, step, || {
            self.inner.union(other.inner.as_ref())
        })
    }

    fn copy(&mut self) -> Result<Box<dyn Filter>> {
        self.recorder
            .branch(Occasion::Copy, Step::Copy, || self.inner.copy())
    }

    fn clear(&mut self) -> Result<()> {
        self.recorder
            .change(Occasion::Clear, Step::Clear, || self.inner.clear())
    }

    fn as_any(&self) -> Option<&dyn Any> {
        Some(self)
    }
}
