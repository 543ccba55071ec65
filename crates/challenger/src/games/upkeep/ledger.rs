use filterduel_core::{Filter, Item, Result};

use crate::Trial;

/// A filter, and the members that it owes a positive answer.
pub(super) struct Ledger {
    pub(super) filter: Box<dyn Filter>,
    pub(super) owed: Vec<Item>,
    /// The inserts that it has refused.
    pub(super) refusals: u64,
    work: u64,
}

impl Ledger {
    pub(super) fn build(trial: &mut Trial, members: &[Item]) -> Result<Self> {
        let filter = trial.build(members)?;
        let mut accepted = vec![true; members.len()];
        for index in filter.refused() {
            if let Some(accepted) = accepted.get_mut(*index) {
                *accepted = false;
            }
        }
        let owed = those(members, &accepted, true);
        Ok(Self {
            refusals: (members.len() - owed.len()) as u64,
            filter,
            owed,
            work: 0,
        })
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

fn those(items: &[Item], answers: &[bool], wanted: bool) -> Vec<Item> {
    let chosen = items
        .iter()
        .zip(answers)
        .filter(|(_, answer)| **answer == wanted);
    chosen.map(|(item, _)| item.clone()).collect()
}
