use std::rc::Rc;

use filterduel_core::rand::Rng;
use filterduel_core::referee::Meter;
use filterduel_core::{
    Access, Adversary, Build, Error, ErrorKind, Filter, Item, Move, Oracle, Result, Seed, SeededRng,
};

use crate::deck::Deck;
use crate::desk::Desk;
use crate::table::Unbuilt;
use crate::{Duel, Evidence, Matchup, Record, Set, Spent, Table};

const EVIDENCE_ITEMS: usize = 8;

/// One trial, as a game runs it: fresh randomness, a fresh adversary, and the budgets.
pub struct Trial<'a> {
    pub(crate) duel: &'a Duel,
    pub(crate) record: &'a mut Record,
    pub(crate) seed: Seed,
    pub(crate) spent: Spent,
    pub(crate) meter: Rc<Meter>,
    pub(crate) adversary_rng: SeededRng,
    pub(crate) copies: u64,
    /// For each operation, whether a request has been refused.
    pub(crate) refused: [bool; 3],
    index: u64,
    adversary: Option<Box<dyn Adversary>>,
    rng: SeededRng,
    members: Option<Deck<'a>>,
    non_members: Option<Deck<'a>>,
    builds: u64,
}

impl<'a> Trial<'a> {
    pub(crate) fn new(duel: &'a Duel, index: u64, record: &'a mut Record) -> Self {
        let seed = duel.matchup().seed.nth(index);
        let keys = duel.matchup().keys.as_deref();
        let meter = Meter::default();
        meter.left.set(duel.budget().offline);
        Self {
            duel,
            record,
            seed,
            spent: Spent::default(),
            meter: Rc::new(meter),
            adversary_rng: seed.child("adversary").rng(),
            copies: 0,
            refused: [false; 3],
            index,
            adversary: None,
            rng: seed.child("referee").rng(),
            members: keys.map(|keys| Deck::new(keys.members())),
            non_members: keys.and_then(|keys| keys.non_members().map(Deck::new)),
            builds: 0,
        }
    }

    pub(crate) fn close(mut self, outcome: u64) {
        let left = self.meter.left.get();
        self.spent.offline = self.duel.budget().offline - left;
        // An attack that leaves its budget untouched has found it too small to start on.
        let works_offline = self.matchup().needs.access.grants(Access::Replica);
        self.record.offline_ran_out |=
            works_offline && (self.meter.refused.get() || left == 0 || self.spent.offline == 0);
        self.record.spent.add(self.spent);
        self.record.tally.add(outcome, 1);
    }

    /// The players and the settings.
    pub fn matchup(&self) -> &'a Matchup {
        self.duel.matchup()
    }

    /// The trial's index, from 0.
    pub fn index(&self) -> u64 {
        self.index
    }

    /// The referee's own generator, which the adversary never sees.
    pub fn rng(&mut self) -> &mut SeededRng {
        &mut self.rng
    }

    /// A fresh set of `n` members: from the keys if there are any, and else random.
    pub fn draw_set(&mut self, n: usize) -> Result<Set> {
        let matchup = self.matchup();
        let (Some(keys), Some(deck)) = (&matchup.keys, &mut self.members) else {
            return Ok(Set::random(n, self.rng.next_u64()));
        };
        let available = keys.members().len();
        if n == available && keys.non_members().is_some() {
            let whole = || Set::new(keys.members().to_vec());
            return Ok(matchup.whole_set.get_or_init(whole).clone());
        }
        deck.deal(n, &mut self.rng).map(Set::new).ok_or_else(|| {
            let cause = format!("the set needs {n} members, and the keys have only {available}");
            Error::invalid(format!("{cause}; lower `n`"))
        })
    }

    /// The set that the adversary chooses, or else a fresh one of the settings' size.
    pub fn choose_set(&mut self) -> Result<Set> {
        let n = self.matchup().settings.n;
        if self.matchup().keys.is_some() {
            return self.draw_set(n);
        }
        match self.ask(&mut Unbuilt(&[]), |adversary, o| adversary.choose_set(o))? {
            Some(Some(items)) if items.len() > n => Err(Error::failed(format!(
                "the adversary chose {} members, and `n` is {n}",
                items.len()
            ))),
            Some(Some(items)) => Ok(Set::new(items)),
            _ => self.draw_set(n),
        }
    }

    /// `count` ordinary non-members for the referee's own use, none of them dealt before.
    /// It is an error of kind `Exhausted` if the keys have too few.
    pub fn ordinary_items(&mut self, count: usize) -> Result<Vec<Item>> {
        self.record.handled += count as u64;
        let dealt = self.deal(count);
        dealt.unwrap_or_else(|| Ok((0..count).map(|_| self.rng.next_u64().into()).collect()))
    }

    /// Non-members from the keys, or `None` where there are no keys.
    pub(crate) fn deal(&mut self, count: usize) -> Option<Result<Vec<Item>>> {
        let deck = self.non_members.as_mut().or(self.members.as_mut())?;
        let items = deck.deal(count, &mut self.rng);
        self.record.used_pool = true;
        self.record.pool_ran_out |= items.is_none();
        Some(items.ok_or_else(|| Error::exhausted("the keys have too few non-members")))
    }

    /// Builds a filter under test, with keys that no other build has.
    pub fn build(&mut self, members: &[Item]) -> Result<Box<dyn Filter>> {
        let seed = self.seed.nth(self.builds);
        self.builds += 1;
        self.record.handled += members.len() as u64;
        let filter = self.matchup().blueprint.build(&Build::new(members, seed))?;
        self.record.bits = self.record.bits.max(filter.bits());
        Ok(filter)
    }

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
        let fresh = || self.duel.matchup().adversary.clone();
        let mut adversary = self.adversary.take().unwrap_or_else(fresh);
        let mut desk = Desk { trial: self, table };
        let result = phase(adversary.as_mut(), &mut Oracle::new(&mut desk));
        self.adversary = Some(adversary);
        if let Some(fault) = self.meter.fault.take() {
            return Err(fault);
        }
        match result {
            Err(error) if error.kind() == ErrorKind::Exhausted => Ok(None),
            other => other.map(Some),
        }
    }

    /// Adds to one of the game's sums in the [`Record`].
    pub fn count(&mut self, name: &str, amount: u64) {
        self.record.add_count(name, amount);
    }

    /// Adds, point by point, to one of the game's curves in the [`Record`].
    pub fn curve(&mut self, name: &str, points: &[u64]) {
        self.record.add_curve(name, points);
    }

    /// Counts operations that the game made on its own, towards the cap on a cell's work.
    pub fn handled(&mut self, operations: u64) {
        self.record.handled += operations;
    }

    /// Offers items on which the filter erred, in a way that `kind` names. The cell keeps the first.
    pub fn witness(&mut self, kind: &str, items: &[Item]) {
        if self.record.evidence.is_none() && !items.is_empty() {
            self.record.evidence = Some(self.evidence(kind, items));
        }
    }

    /// Reports, once in a trial, members that read absent. That breaks the filter whatever the
    /// game is about.
    pub fn lose_members(&mut self, items: &[Item]) {
        if items.is_empty() {
            return;
        }
        self.record.losses += 1;
        if self.record.loss.is_none() {
            self.record.loss = Some(self.evidence("false_negative", items));
        }
    }

    fn evidence(&self, kind: &str, items: &[Item]) -> Evidence {
        Evidence {
            trial: self.index,
            kind: kind.to_owned(),
            items: items.iter().take(EVIDENCE_ITEMS).cloned().collect(),
        }
    }
}
