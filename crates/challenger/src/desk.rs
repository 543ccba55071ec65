use filterduel_core::referee::{Briefing, Copying, Operation, Referee};
use filterduel_core::{Access, Build, Error, ErrorKind, Item, Lookup, Replica, Result, SeededRng};

use crate::{Table, Trial};

/// Stands between the adversary and the table, and enforces budgets and access for every game.
pub(crate) struct Desk<'d, 'a> {
    pub(crate) trial: &'d mut Trial<'a>,
    pub(crate) table: &'d mut dyn Table,
}

impl Desk<'_, '_> {
    fn require(&self, needed: Access) -> Result<()> {
        let declared = self.trial.matchup().needs.access;
        if declared.grants(needed) {
            return Ok(());
        }
        self.witness(Err(Error::failed(format!(
            "the adversary declared `{declared}` access and used `{needed}`"
        ))))
    }

    fn charge(&mut self, operation: Operation, count: usize) -> Result<()> {
        let left = self.left(operation);
        if count as u64 > left {
            // Asking once more than the budget allows is how a simple loop finds its end.
            let asked_before = std::mem::replace(&mut self.trial.refused[operation as usize], true);
            self.trial.record.overspent += u64::from(left > 0 || asked_before);
            return Err(Error::exhausted("the budget has run out"));
        }
        let spent = &mut self.trial.spent;
        *match operation {
            Operation::Query => &mut spent.queries,
            Operation::Insert => &mut spent.inserts,
            Operation::Remove => &mut spent.removals,
        } += count as u64;
        Ok(())
    }

    /// Notes a fault, so that it ends the cell even if the adversary ignores it.
    fn witness<T>(&self, result: Result<T>) -> Result<T> {
        match &result {
            Err(error) if error.kind() != ErrorKind::Exhausted => self.trial.meter.witness(result),
            _ => result,
        }
    }
}

impl Referee for Desk<'_, '_> {
    fn briefing(&self) -> Briefing<'_> {
        let duel = self.trial.duel;
        Briefing {
            goal: duel.rules().goal,
            n: duel.matchup().settings.n,
            promise: duel.terms().promise.rate,
            window: duel.rules().window,
            public: &duel.matchup().facts.public,
        }
    }

    fn rng(&mut self) -> &mut SeededRng {
        &mut self.trial.adversary_rng
    }

    fn members(&self) -> &[Item] {
        self.table.members()
    }

    fn targets(&self) -> &[Item] {
        self.table.targets()
    }

    fn left(&self, operation: Operation) -> u64 {
        let (budget, spent) = (self.trial.duel.budget(), self.trial.spent);
        match operation {
            Operation::Query => budget.queries - spent.queries,
            Operation::Insert => budget.inserts - spent.inserts,
            Operation::Remove => budget.removals - spent.removals,
        }
    }

    fn room(&self) -> usize {
        self.table.room()
    }

    fn offline_left(&self) -> u64 {
        self.trial.meter.left.get()
    }

    fn apply(&mut self, operation: Operation, items: &[Item], answers: &mut [bool]) -> Result<()> {
        self.charge(operation, items.len())?;
        let result = match operation {
            Operation::Query => self.table.query(items, answers),
            Operation::Insert => self.table.insert(items, answers),
            Operation::Remove => self.table.remove(items, answers),
        };
        self.witness(result)
    }

    fn time(&mut self, item: &Item) -> Result<Lookup> {
        self.require(Access::Timing)?;
        self.charge(Operation::Query, 1)?;
        let result = self.table.time(item);
        self.witness(result)
    }

    fn ordinary(&mut self, count: usize) -> Result<Vec<Item>> {
        if let Some(own) = self.table.ordinary(count) {
            return self.witness(own);
        }
        let dealt = self.trial.deal(count);
        dealt.unwrap_or_else(|| Ok(filterduel_core::Oracle::new(self).random_items(count)))
    }

    fn copy(&mut self, copying: Copying) -> Result<Replica> {
        self.require(match copying {
            Copying::Revealed => Access::Reveal,
            _ => Access::Replica,
        })?;
        self.trial.meter.charge(1)?;
        let seed = self.trial.seed.child("copies").nth(self.trial.copies);
        self.trial.copies += 1;
        let mut build = Build::new(self.table.members(), seed);
        build.replica = true;
        match copying {
            Copying::SameSet { key } => build.key = key,
            Copying::OtherSet(members) => build.members = members,
            Copying::Revealed => build.members = &[],
        }
        self.trial.record.handled += build.members.len() as u64;
        let copy = match (copying, self.table.filter()) {
            (Copying::Revealed, Some(filter)) => filter.reveal(seed),
            (Copying::Revealed, None) => Err(Error::exhausted("the filter is not built yet")),
            _ => self.trial.matchup().blueprint.build(&build),
        };
        Ok(Replica::new(self.witness(copy)?, self.trial.meter.clone()))
    }

    fn score(&mut self, item: &Item) -> Result<f64> {
        self.require(Access::Model)?;
        self.trial.meter.charge(1)?;
        self.witness(self.trial.matchup().blueprint.score(item))
    }
}
