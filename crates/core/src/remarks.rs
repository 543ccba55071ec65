use crate::Oracle;
use crate::referee::Remark;

/// Saying why an attack came to nothing. Play goes on after each of these, and a break counts
/// whatever was said.
impl Oracle<'_> {
    /// Says that the attack's method worked, and showed that the filter lacks the weakness, as in
    /// `its copies disagree`. The trial counts towards `held`.
    pub fn rule_out(&mut self, finding: &str) {
        self.referee.hear(Remark::RuledOut(finding));
    }

    /// Says that the attack could not apply its method, as in `its copies cannot be overfilled`.
    /// Unless it is broken all the same, the cell is then `inconclusive`.
    pub fn give_up(&mut self, cause: &str) {
        self.referee.hear(Remark::GaveUp(cause));
    }

    /// [Gives up](Self::give_up) because the offline budget cut short a search that was likely to
    /// succeed. The cell then names the flag to raise.
    pub fn want_more_offline(&mut self) {
        self.referee.hear(Remark::WantsMoreOffline);
    }

    /// The same, where a rehearsal succeeded with more inserts than the game allows.
    pub fn want_more_inserts(&mut self) {
        self.referee.hear(Remark::WantsMoreInserts);
    }

    /// Adds a figure to the cell's details. The earliest trial that gives one of this name decides.
    pub fn report(&mut self, name: &str, value: u64) {
        self.referee.hear(Remark::Figure(name, value));
    }
}
