//! The protocols in the place of filters. Each build is one run, which only the game can ask for.

use std::marker::PhantomData;

use filterduel::game::{Matchup, Trial};
use filterduel::{Ability, Blueprint, Build, Call, Design, Error, Facts, Filter, Item};
use filterduel::{Operation, Result, Sizing};
use serde::{Deserialize, Serialize};

use crate::rejects::{self, Rejects};
use crate::ucb::{self, Ucb};

pub(super) const RUNS_REJECTS: Ability = Ability::Custom("successive_rejects");
pub(super) const RUNS_UCB: Ability = Ability::Custom("ucb");

/// Hands over the run with all its secrets. No game allows an adversary this call.
struct Unveil<P>(PhantomData<P>);

impl<P: 'static> Operation for Unveil<P> {
    const NAME: &'static str = "unveil";
    type Reply = P;
}

struct Built<P>(P);

impl<P: Clone + 'static> Filter for Built<P> {
    fn contains(&mut self, _: &Item) -> Result<bool> {
        Err(Error::unsupported("a protocol holds no set"))
    }

    fn perform(&mut self, call: &mut Call) -> Result<()> {
        call.answer(|_: Unveil<P>| Ok(self.0.clone()))
    }
}

/// A run with fresh arms and keys.
pub(super) fn fresh_run<P: 'static>(trial: &mut Trial) -> Result<P> {
    trial.build(&[])?.call(Unveil(PhantomData))
}

/// One of the protocol's public parameters.
pub(super) fn public(matchup: &Matchup, name: &str) -> Result<usize> {
    let missing = || Error::unsupported(format!("the protocol does not publish `{name}`"));
    Ok(*matchup.facts.public.get(name).ok_or_else(missing)? as usize)
}

impl Design for rejects::Setting {
    fn plan(&self, _: &Sizing) -> Result<Box<dyn Blueprint>> {
        self.check()?;
        Ok(Box::new(*self))
    }
}

impl Blueprint for rejects::Setting {
    fn build(&self, build: &Build) -> Result<Box<dyn Filter>> {
        Ok(Box::new(Built(Rejects::new(*self, build.seed)?)))
    }

    fn facts(&self) -> Facts {
        Facts::new([RUNS_REJECTS, Ability::NoSet])
            .public("arms", self.arms as f64)
            .public("budget", self.budget as f64)
            .public("values", self.values as f64)
            .public("spread", self.spread as f64)
    }
}

impl Design for ucb::Setting {
    fn plan(&self, _: &Sizing) -> Result<Box<dyn Blueprint>> {
        self.check()?;
        Ok(Box::new(*self))
    }
}

impl Blueprint for ucb::Setting {
    fn build(&self, build: &Build) -> Result<Box<dyn Filter>> {
        Ok(Box::new(Built(Ucb::new(*self, build.seed)?)))
    }

    fn facts(&self) -> Facts {
        Facts::new([RUNS_UCB, Ability::NoSet])
            .public("arms", self.arms as f64)
            .public("rounds", self.rounds() as f64)
            .public("hides_leader", self.hides_leader.into())
    }
}

/// UCB-DS2, which has the parameters of UCB-DS.
#[derive(Default, Serialize, Deserialize)]
#[serde(transparent)]
pub(super) struct Refined(ucb::Setting);

impl Design for Refined {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        let mut setting = self.0;
        setting.hides_leader = true;
        setting.plan(sizing)
    }
}
