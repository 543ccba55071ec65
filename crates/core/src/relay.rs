use crate::referee::{Copying, Referee, Remark, Request};
use crate::{Briefing, Call, Error, Goal, Item, Lookup, Oracle, Replica, Result, SeededRng};

/// The referee that a wrapped adversary sees: the real one, but for the goal and the queries.
struct Relay<'a> {
    outer: &'a mut dyn Referee,
    goal: Goal,
    /// What stands in for the game's targets.
    targets: Option<&'a [Item]>,
    /// Whether to act as if the filter were not built yet.
    unbuilt: bool,
    on_query: &'a mut dyn FnMut(&mut Oracle, &Item) -> Result<bool>,
}

impl Referee for Relay<'_> {
    fn briefing(&self) -> Briefing<'_> {
        let mut briefing = self.outer.briefing();
        briefing.goal = self.goal;
        briefing
    }

    fn rng(&mut self) -> &mut SeededRng {
        self.outer.rng()
    }

    fn members(&self) -> &[Item] {
        self.outer.members()
    }

    fn is_member(&self, item: &Item) -> bool {
        self.outer.is_member(item)
    }

    fn targets(&self) -> &[Item] {
        self.targets.unwrap_or_else(|| self.outer.targets())
    }

    fn left(&self, request: Request) -> u64 {
        self.outer.left(request)
    }

    fn room(&self) -> usize {
        self.outer.room()
    }

    fn offline_left(&self) -> u64 {
        self.outer.offline_left()
    }

    fn hear(&mut self, remark: Remark) {
        self.outer.hear(remark);
    }

    fn apply(&mut self, request: Request, items: &[Item], answers: &mut [bool]) -> Result<()> {
        if request != Request::Query {
            return self.outer.apply(request, items, answers);
        }
        for (item, answer) in items.iter().zip(answers) {
            *answer = (self.on_query)(&mut Oracle::new(self.outer), item)?;
        }
        Ok(())
    }

    fn calls_left(&self, name: &str) -> u64 {
        self.outer.calls_left(name)
    }

    fn perform(&mut self, call: &mut Call) -> Result<()> {
        self.outer.perform(call)
    }

    fn time(&mut self, _: &Item) -> Result<Lookup> {
        Err(Error::unsupported("timed queries cannot be relayed"))
    }

    fn ordinary(&mut self, count: usize) -> Result<Vec<Item>> {
        self.outer.ordinary(count)
    }

    fn copy(&mut self, copying: Copying) -> Result<Replica> {
        if self.unbuilt && matches!(copying, Copying::Revealed) {
            return Err(Error::exhausted("the filter is not built yet"));
        }
        self.outer.copy(copying)
    }

    fn resized_copy(&mut self, members: &[Item]) -> Result<Option<Replica>> {
        self.outer.resized_copy(members)
    }

    fn score(&mut self, item: &Item) -> Result<f64> {
        self.outer.score(item)
    }
}

impl Oracle<'_> {
    /// Lets another adversary `play` inside this trial, believing that the game has `goal`.
    /// Its queries go to `on_query`, which may answer through this oracle or end its play with
    /// [`Error::exhausted`]. Reductions between games are written this way.
    pub fn relay<T>(
        &mut self,
        goal: Goal,
        mut on_query: impl FnMut(&mut Oracle, &Item) -> Result<bool>,
        play: impl FnOnce(&mut Oracle) -> T,
    ) -> T {
        play(&mut Oracle::new(&mut Relay {
            outer: self.referee,
            goal,
            targets: None,
            unbuilt: false,
            on_query: &mut on_query,
        }))
    }

    /// A [`relay`](Self::relay) into the semi-adaptive game: before the build with `None`, and
    /// else after a commitment to these items.
    #[doc(hidden)]
    pub fn relay_committed<T>(
        &mut self,
        committed: Option<&[Item]>,
        mut on_query: impl FnMut(&mut Oracle, &Item) -> Result<bool>,
        play: impl FnOnce(&mut Oracle) -> T,
    ) -> T {
        play(&mut Oracle::new(&mut Relay {
            outer: self.referee,
            goal: Goal::Committed,
            targets: committed,
            unbuilt: committed.is_none(),
            on_query: &mut on_query,
        }))
    }
}
