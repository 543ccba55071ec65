use crate::referee::{Briefing, Copying, Operation, Referee};
use crate::{Error, Goal, Item, Lookup, Oracle, Replica, Result, SeededRng};

/// The referee that a wrapped adversary sees: the real one, but for the goal and the queries.
pub(crate) struct Relay<'a> {
    pub(crate) outer: &'a mut dyn Referee,
    pub(crate) goal: Goal,
    pub(crate) on_query: &'a mut dyn FnMut(&mut Oracle, &Item) -> Result<bool>,
}

impl Referee for Relay<'_> {
    fn briefing(&self) -> Briefing<'_> {
        Briefing {
            goal: self.goal,
            ..self.outer.briefing()
        }
    }

    fn rng(&mut self) -> &mut SeededRng {
        self.outer.rng()
    }

    fn members(&self) -> &[Item] {
        self.outer.members()
    }

    fn targets(&self) -> &[Item] {
        self.outer.targets()
    }

    fn left(&self, operation: Operation) -> u64 {
        self.outer.left(operation)
    }

    fn room(&self) -> usize {
        self.outer.room()
    }

    fn offline_left(&self) -> u64 {
        self.outer.offline_left()
    }

    fn apply(&mut self, operation: Operation, items: &[Item], answers: &mut [bool]) -> Result<()> {
        if operation != Operation::Query {
            return self.outer.apply(operation, items, answers);
        }
        for (item, answer) in items.iter().zip(answers) {
            *answer = (self.on_query)(&mut Oracle::new(self.outer), item)?;
        }
        Ok(())
    }

    fn time(&mut self, _: &Item) -> Result<Lookup> {
        Err(Error::unsupported("timed queries cannot be relayed"))
    }

    fn ordinary(&mut self, count: usize) -> Result<Vec<Item>> {
        self.outer.ordinary(count)
    }

    fn copy(&mut self, copying: Copying) -> Result<Replica> {
        self.outer.copy(copying)
    }

    fn score(&mut self, item: &Item) -> Result<f64> {
        self.outer.score(item)
    }
}
