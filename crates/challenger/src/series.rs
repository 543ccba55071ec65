//! Plays the trials of a cell, one after another.

use std::ops::Range;

use filterduel_core::{Error, ErrorKind, Filter, Item, Result};

use crate::{PlayableCell, Record, Trial, guard};

impl PlayableCell {
    /// Plays the trials with these indices. Each depends on the cell's seed and its index alone.
    pub fn play(&self, trials: Range<u64>) -> Result<Record> {
        let mut record = Record::default();
        for index in trials {
            let played = guard(|| {
                let mut trial = Trial::new(self, index, &mut record);
                let outcome = self.game.play(&mut trial)?;
                trial.close(outcome);
                Ok(())
            });
            played.map_err(|error| match error.kind() {
                ErrorKind::Failed => error.at(format_args!("trial {index}")),
                ErrorKind::Exhausted => Error::unsupported(error),
                _ => error,
            })?;
        }
        Ok(record)
    }

    /// A filter as the trials build it, and ordinary non-members to ask it, for timing lookups.
    pub fn specimen(&self, lookups: usize) -> Result<(Box<dyn Filter>, Vec<Item>)> {
        let mut record = Record::default();
        let mut trial = Trial::new(self, 0, &mut record);
        let set = trial.draw_set(self.matchup().settings.n)?;
        let available = self.matchup().pool().map_or(lookups, |pool| pool as usize);
        let items = trial.ordinary_items(lookups.min(available))?;
        Ok((trial.build(&set)?, items))
    }
}
