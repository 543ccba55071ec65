//! A comparison as text for a terminal.

use std::fmt;

use filterduel_core::vocabulary::{FNR, FPR};
use filterduel_results::Cell;

use super::{Comparison, Difference};
use crate::facts;
use crate::numbers::{cell_scores, counted, interval, number, rate};
use crate::render::screen::Screen;
use crate::text::{join, one_line};

const MOST_SHOWN: usize = 25;
const UNPROVEN: &str = "Different, but not beyond noise";
const THIN: &str = "starved or played too thinly to show a change";
const SKIPPED: &str = "skipped in a ranking, where another cell proved the entry below 1";
const FAILED: &str = "in error in both runs, and so not compared";

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(Screen::WIDE))
    }
}

impl Comparison {
    /// What `Display` gives, wrapped for this screen.
    pub fn text(&self, screen: Screen) -> String {
        let line = |lead: &str, text: &str| screen.paragraph(lead, &one_line(text));
        let heading = |cell: &Cell| line("  ", &facts::in_full(cell));
        let failure = |cell: &Cell| heading(cell) + &line("    ", &cell.reason);
        let with_verdict = |cell: &Cell| {
            let verdict = facts::verdict(cell.verdict);
            line("  ", &format!("{}: {verdict}", facts::in_full(cell)))
        };
        let difference = |entry: &Difference| {
            heading(&entry.after)
                + &line("    ", &entry.reason)
                + &line("    before  ", &figures(&entry.before))
                + &line("    after   ", &figures(&entry.after))
        };
        let mut text = String::new();
        if let Some([before, after]) = &self.filters {
            let rivals = format!("Each run has one filter: {before} before, and {after} after.");
            text += &(line("", &rivals) + "\n");
        }
        if self.keys_differ {
            text += "The runs played on different keys.\n\n";
        }
        text.extend([
            section("Worse", &self.worse, difference),
            section("New errors", &self.new_errors, failure),
            section("Better", &self.better, difference),
            section("Added", &self.added, with_verdict),
            section("Removed", &self.removed, with_verdict),
            section(UNPROVEN, &self.unproven, difference),
        ]);
        text + &self.totals()
    }

    fn totals(&self) -> String {
        let (worse, better) = (self.worse.len(), self.better.len());
        let mut text = format!(
            "{} compared: {worse} worse, {better} better, {} with no change beyond noise.\n",
            counted(self.matched, "cell"),
            self.matched + self.falls - worse - better - self.too_thin,
        );
        for (cells, cause) in [
            (self.too_thin, THIN),
            (self.old_errors, FAILED),
            (self.skipped, SKIPPED),
        ] {
            text.extend((cells > 0).then(|| format!("{} {cause}.\n", counted(cells, "cell"))));
        }
        if self.partial {
            text += "A run is one shard alone; merge the shards to compare it all.\n";
        }
        let (added, removed) = (self.added.len(), self.removed.len());
        let errors = counted(self.new_errors.len(), "new error");
        let alpha = number(self.alpha);
        text + &format!(
            "{added} added, {removed} removed, {errors}.\n\
             The chance that any rate is wrongly said to have changed is at most {alpha}.\n"
        )
    }
}

fn section<T>(title: &str, entries: &[T], show: impl Fn(&T) -> String) -> String {
    if entries.is_empty() {
        return String::new();
    }
    let mut text = format!("{title} ({}):\n", entries.len());
    text.extend(entries.iter().take(MOST_SHOWN).map(show));
    if let more @ 1.. = entries.len().saturating_sub(MOST_SHOWN) {
        text += &format!("  and {more} more; --json has them all\n");
    }
    text + "\n"
}

fn figures(cell: &Cell) -> String {
    let named = |name: &str, value: Option<f64>| value.map(|_| format!("{name} {}", rate(value)));
    let bounds = interval(cell).map_or_else(String::new, |ends| format!(" ({ends})"));
    let parts = [
        Some(facts::verdict(cell.verdict)),
        named("rate", cell.rate).map(|rate| rate + &bounds),
        named("promise", cell.promise),
        named("FPR", FPR.get(&cell.details)),
        named("FNR", FNR.get(&cell.details)),
        cell_scores(cell).map(|scores| format!("score {scores}")),
    ];
    join(parts.into_iter().flatten(), ", ")
}
