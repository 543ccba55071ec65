//! The game in which a false positive may be sent again, and counts again.

use std::slice;

use filterduel_core::vocabulary::Family;
use filterduel_core::{Adapt, Entry, Filter, Goal, Item, Lookup, Operation, Registry, Result};
use filterduel_stats::Metric;
use serde::{Deserialize, Serialize};

use crate::{Board, Details, Game, Matchup, Record, Rules, Table, Terms, Trial};

const DISTINCT: &str = "distinct_positives";

pub(super) fn register(registry: &mut Registry) -> Result<()> {
    let summary =
        "Counts the false positives among the queries, repeats included; a filter may adapt";
    let entry = Entry::<dyn Game>::of::<Repeats>("repeats", summary)
        .cites("Bender and others, Bloom Filters, Adaptivity, and the Dictionary Problem (2018)");
    registry.add(entry).map(drop)
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Repeats;

impl Game for Repeats {
    fn rules(&self, _: u64) -> Rules {
        Rules::new(Family::Repeats.name(), Goal::Repeat)
    }

    fn open(&mut self, matchup: &Matchup) -> Result<Terms> {
        super::fixed_set::family::terms(matchup, |queries| Ok(Metric::Share(queries)))
    }

    fn play(&self, trial: &mut Trial) -> Result<u64> {
        let set = trial.choose_set()?;
        let mut table = Counter {
            board: Board::build(trial, set)?,
            adapts: trial.matchup().facts.can(Adapt::ABILITY),
            false_positives: 0,
        };
        trial.play(&mut table)?;
        trial.count(DISTINCT, table.board.positives().len() as u64);
        table.board.close(trial)?;
        Ok(table.false_positives)
    }

    fn describe(&self, _: &Matchup, record: &Record, details: &mut Details) {
        let mean = record.count(DISTINCT) as f64 / record.tally.trials() as f64;
        details.insert(DISTINCT.into(), mean.into());
    }
}

struct Counter {
    board: Board,
    adapts: bool,
    false_positives: u64,
}

impl Counter {
    fn note(&mut self, item: &Item, positive: bool) -> Result<()> {
        if !positive || self.board.is_member(item) {
            return Ok(());
        }
        self.false_positives += 1;
        self.board.is_changed |= self.adapts;
        let filter = self.board.filter_mut().filter(|_| self.adapts);
        filter.map_or(Ok(()), |filter| filter.call(Adapt(item.clone())))
    }
}

impl Table for Counter {
    fn query(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        if !self.adapts {
            self.board.query(items, answers)?;
        }
        for (item, positive) in items.iter().zip(answers) {
            // A filter that adapts hears of each mistake before the next query.
            if self.adapts {
                (self.board).query(slice::from_ref(item), slice::from_mut(positive))?;
            }
            self.note(item, *positive)?;
        }
        Ok(())
    }

    fn time(&mut self, item: &Item) -> Result<Lookup> {
        let lookup = self.board.time(item)?;
        self.note(item, lookup.positive).map(|()| lookup)
    }

    fn members(&self) -> &[Item] {
        self.board.members()
    }

    fn is_member(&self, item: &Item) -> bool {
        self.board.is_member(item)
    }

    fn filter(&self) -> Option<&dyn Filter> {
        self.board.filter()
    }

    fn filter_mut(&mut self) -> Option<&mut dyn Filter> {
        self.board.filter_mut()
    }
}
