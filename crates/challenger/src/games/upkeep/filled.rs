use filterduel_core::{Ability, Filter, Item, Result};

use crate::members::{stored, those};
use crate::{Matchup, Trial};

/// A filter that is documented to refuse may do so for one insert in this many.
const RARE: usize = 10;

/// A filter that the game fills itself, and the members that it owes a positive answer.
pub(super) struct Filled {
    pub(super) filter: Box<dyn Filter>,
    pub(super) owed: Vec<Item>,
    /// The inserts that it has refused.
    pub(super) refusals: u64,
    work: u64,
}

impl Filled {
    pub(super) fn build(trial: &mut Trial, members: &[Item]) -> Result<Self> {
        Ok(Self::around(trial.build(members)?, members))
    }

    /// Takes over a filter that was just built on the members.
    pub(super) fn around(filter: Box<dyn Filter>, members: &[Item]) -> Self {
        let owed = those(members, &stored(filter.as_ref(), members.len()), true);
        Self {
            refusals: (members.len() - owed.len()) as u64,
            filter,
            owed,
            work: 0,
        }
    }

    /// Inserts the items, and gives those accepted, which the caller may add to what is owed.
    pub(super) fn offer(&mut self, items: &[Item]) -> Result<Vec<Item>> {
        let mut accepted = vec![false; items.len()];
        self.filter.insert_batch(items, &mut accepted)?;
        let accepted = those(items, &accepted, true);
        self.refusals += (items.len() - accepted.len()) as u64;
        self.work += items.len() as u64;
        Ok(accepted)
    }

    /// Inserts new members.
    pub(super) fn insert(&mut self, items: &[Item]) -> Result<()> {
        let accepted = self.offer(items)?;
        self.owed.extend(accepted);
        Ok(())
    }

    /// Inserts fresh ordinary items until it has been offered `factor` times its capacity.
    pub(super) fn grow(&mut self, trial: &mut Trial, factor: usize) -> Result<()> {
        let items = trial.ordinary_items((factor - 1) * trial.matchup().settings.n)?;
        self.insert(&items)
    }

    /// Whether it refused more of so many items than it may.
    pub(super) fn is_short(&self, matchup: &Matchup, items: usize) -> bool {
        let allowed = usize::from(matchup.facts.can(Ability::Refuse)) * items.div_ceil(RARE);
        self.refusals > allowed as u64
    }

    /// Owes only about this many of its members, the last among them.
    pub(super) fn sample(&mut self, members: usize) {
        let stride = self.owed.len().div_ceil(members).max(1);
        self.owed = self.owed.iter().rev().step_by(stride).cloned().collect();
    }

    /// The members that read absent. They are owed no longer, so that no later step is blamed.
    pub(super) fn lost(&mut self) -> Result<Vec<Item>> {
        let mut present = vec![false; self.owed.len()];
        self.filter.contains_batch(&self.owed, &mut present)?;
        self.work += present.len() as u64;
        let lost = those(&self.owed, &present, false);
        self.owed = those(&self.owed, &present, true);
        Ok(lost)
    }

    /// Charges the trial for the operations made here.
    pub(super) fn settle(&self, trial: &mut Trial) {
        trial.handled(self.work);
    }
}
