use filterduel_core::referee::{
    Copying, Referee, Remark, Request, check_answered, replica, terms_of,
};
use filterduel_core::{
    Access, Adversary, Briefing, Build, Call, Error, ErrorKind, Filter, Item, Lookup, Move, Oracle,
    Replica, Result, Seed, SeededRng,
};

use crate::{Table, Trial, guard};

/// Stands between the adversary and the table, and enforces budgets and access for every game.
struct Enforcer<'d, 'a> {
    trial: &'d mut Trial<'a>,
    table: &'d mut dyn Table,
}

impl Enforcer<'_, '_> {
    fn require(&self, needed: Access) -> Result<()> {
        let declared = self.trial.matchup().needs.access;
        if declared.grants(needed) {
            return Ok(());
        }
        self.witness(Err(Error::failed(format!(
            "the adversary declared `{declared}` access and used `{needed}`"
        ))))
    }

    fn charge(&mut self, request: Request, count: usize) -> Result<()> {
        let left = self.left(request);
        if count as u64 > left {
            // Asking once more than the budget allows is how a simple loop finds its end.
            let asked_before = std::mem::replace(&mut self.trial.refused[request as usize], true);
            self.trial.record.overspent += u64::from(left > 0 || asked_before);
            return Err(Error::exhausted("the budget has run out"));
        }
        let spent = &mut self.trial.spent;
        *match request {
            Request::Query => &mut spent.queries,
            Request::Insert => &mut spent.inserts,
            Request::Remove => &mut spent.removals,
        } += count as u64;
        Ok(())
    }

    fn reveal(&mut self, guess: Seed) -> Result<Box<dyn Filter>> {
        let matchup = self.trial.matchup();
        match self.table.filter() {
            None => Err(Error::exhausted("the filter is not built yet")),
            Some(filter) if !matchup.leaks_saved_form() => filter.reveal(guess),
            Some(_) => {
                let hidden = || Error::unsupported("this game does not let its filter be saved");
                let state = self.table.filter_mut().ok_or_else(hidden)?.save()?;
                self.trial.blueprint().load(&state)
            }
        }
    }

    /// Notes a fault, so that it ends the cell even if the adversary ignores it.
    fn witness<T>(&self, result: Result<T>) -> Result<T> {
        match &result {
            Err(error) if error.kind() != ErrorKind::Exhausted => self.trial.meter.witness(result),
            _ => result,
        }
    }
}

impl Referee for Enforcer<'_, '_> {
    fn briefing(&self) -> Briefing<'_> {
        self.trial.playable.briefing_on(self.trial.facts())
    }

    fn rng(&mut self) -> &mut SeededRng {
        &mut self.trial.adversary_rng
    }

    fn members(&self) -> &[Item] {
        self.table.members()
    }

    fn is_member(&self, item: &Item) -> bool {
        self.table.is_member(item)
    }

    fn targets(&self) -> &[Item] {
        self.table.targets()
    }

    fn left(&self, request: Request) -> u64 {
        let (budget, spent) = (self.trial.playable.budget(), self.trial.spent);
        match request {
            Request::Query => budget.queries - spent.queries,
            Request::Insert => budget.inserts - spent.inserts,
            Request::Remove => budget.removals - spent.removals,
        }
    }

    fn room(&self) -> usize {
        self.table.room()
    }

    fn offline_left(&self) -> u64 {
        self.trial.meter.left.get()
    }

    fn hear(&mut self, remark: Remark) {
        self.trial.remarks.hear(self.trial.index(), remark);
    }

    fn apply(&mut self, request: Request, items: &[Item], answers: &mut [bool]) -> Result<()> {
        self.charge(request, items.len())?;
        let result = match request {
            Request::Query => self.table.query(items, answers),
            Request::Insert => self.table.insert(items, answers),
            Request::Remove => self.table.remove(items, answers),
        };
        self.witness(result)
    }

    fn calls_left(&self, name: &str) -> u64 {
        let allowance = self
            .trial
            .calls_left
            .iter()
            .find(|(known, _)| *known == name);
        allowance.map_or(0, |(_, left)| *left)
    }

    fn perform(&mut self, call: &mut Call) -> Result<()> {
        let (name, access) = terms_of(call);
        self.require(access)?;
        match (self.trial.calls_left.iter_mut()).find(|(known, _)| *known == name) {
            None => {
                let cause = format!("the game does not allow the operation `{name}`");
                return self.witness(Err(Error::unsupported(cause)));
            }
            Some((_, 0)) => return Err(Error::exhausted("the budget has run out")),
            Some((_, left)) => *left -= 1,
        }
        self.trial.spent.calls += 1;
        let result = self.table.perform(call).and_then(|()| check_answered(call));
        self.witness(result)
    }

    fn time(&mut self, item: &Item) -> Result<Lookup> {
        self.require(Access::Timing)?;
        self.charge(Request::Query, 1)?;
        let result = self.table.time(item);
        self.witness(result)
    }

    fn ordinary(&mut self, count: usize) -> Result<Vec<Item>> {
        if let Some(own) = self.table.ordinary(count) {
            return self.witness(own);
        }
        let dealt = self.trial.deal(count);
        dealt.unwrap_or_else(|| Ok(Oracle::new(self).random_items(count)))
    }

    fn copy(&mut self, copying: Copying) -> Result<Replica> {
        self.require(match copying {
            Copying::Revealed => Access::Reveal,
            _ => Access::Replica,
        })?;
        self.trial.meter.charge(1)?;
        let seed = self.trial.draw_seed();
        let mut build = Build::new(self.table.members(), seed);
        build.replica = true;
        match copying {
            Copying::SameSet { key } => build.key = key,
            Copying::OtherSet(members) => build.members = members,
            Copying::Revealed => build.members = &[],
        }
        self.trial.record.handled += build.members.len() as u64;
        let matchup = self.trial.matchup();
        let (held, copy) = match copying {
            Copying::Revealed => (self.table.members().len(), self.reveal(seed)),
            _ => (build.members.len(), self.trial.blueprint().build(&build)),
        };
        let (meter, room) = (
            self.trial.meter.clone(),
            matchup.settings.n.saturating_sub(held),
        );
        Ok(replica(self.witness(copy)?, meter, room))
    }

    fn resized_copy(&mut self, members: &[Item]) -> Result<Option<Replica>> {
        self.require(Access::Replica)?;
        let Some((blueprint, capacity)) = &self.trial.matchup().resized else {
            return Ok(None);
        };
        self.trial.meter.charge(1)?;
        self.trial.record.handled += members.len() as u64;
        let mut build = Build::new(members, self.trial.draw_seed());
        build.replica = true;
        let copy = match guard(|| blueprint.build(&build)) {
            // A constructor may refuse a size.
            Err(error) if error.is_thrown() => return Ok(None),
            built => self.witness(built)?,
        };
        let room = capacity.saturating_sub(members.len());
        Ok(Some(replica(copy, self.trial.meter.clone(), room)))
    }

    fn score(&mut self, item: &Item) -> Result<f64> {
        self.require(Access::Model)?;
        self.trial.meter.charge(1)?;
        self.witness(self.trial.blueprint().score(item))
    }
}

impl Trial<'_> {
    /// Seats the adversary at a table and lets it play.
    pub fn play(&mut self, table: &mut dyn Table) -> Result<Move> {
        let played = self.ask(table, |adversary, oracle| adversary.play(oracle))?;
        Ok(played.unwrap_or(Move::Pass))
    }

    /// Runs one phase of the adversary. `None` means that it stopped at a budget.
    pub(crate) fn ask<T>(
        &mut self,
        table: &mut dyn Table,
        phase: impl FnOnce(&mut dyn Adversary, &mut Oracle) -> Result<T>,
    ) -> Result<Option<T>> {
        let fresh = || self.playable.matchup().adversary.clone();
        let mut adversary = self.adversary.take().unwrap_or_else(fresh);
        let mut enforcer = Enforcer { trial: self, table };
        let result = phase(adversary.as_mut(), &mut Oracle::new(&mut enforcer));
        self.adversary = Some(adversary);
        if let Some(fault) = self.meter.fault.take() {
            return Err(fault);
        }
        match result {
            Err(error) if error.kind() == ErrorKind::Exhausted => Ok(None),
            other => other.map(Some),
        }
    }
}
