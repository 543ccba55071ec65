//! Plays the trials of a cell, one after another.

use std::ops::Range;

use filterduel_core::{Error, ErrorKind, Result};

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
}
