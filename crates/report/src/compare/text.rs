//! A comparison as text for a terminal.

use std::fmt;

use filterduel_results::Cell;

use super::{Comparison, Difference};
use crate::facts;
use crate::numbers::{cell_scores, counted, interval, number, rate};
use crate::terminal::Screen;
use crate::text::one_line;

const MOST_SHOWN: usize = 25;

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, Screen::WIDE)
    }
}

impl Comparison {
    /// What `Display` gives, wrapped for this screen.
    pub fn text(&self, screen: Screen) -> String {
        let mut text = String::new();
        _ = self.write(&mut text, screen);
        text
    }

    fn write(&self, f: &mut impl fmt::Write, screen: Screen) -> fmt::Result {
        let difference = |entry: &Difference| difference(screen, entry);
        let with_verdict = |cell: &Cell| with_verdict(screen, cell);
        if let Some([before, after]) = &self.filters {
            writeln!(
                f,
                "{}",
                line(
                    screen,
                    "",
                    &format!("Each run has one filter: {before} before, and {after} after.")
                )
            )?;
        }
        if self.keys_differ {
            writeln!(f, "The runs played on different keys.\n")?;
        }
        let failure = |cell: &Cell| heading(screen, cell) + &line(screen, "    ", &cell.reason);
        section(f, "Worse", &self.worse, difference)?;
        section(f, "New errors", &self.new_errors, failure)?;
        section(f, "Better", &self.better, difference)?;
        section(f, "Added", &self.added, with_verdict)?;
        section(f, "Removed", &self.removed, with_verdict)?;
        section(
            f,
            "Different, but not beyond noise",
            &self.unproven,
            difference,
        )?;
        let (worse, better) = (self.worse.len(), self.better.len());
        writeln!(
            f,
            "{} compared: {worse} worse, {better} better, {} with no change beyond noise.",
            counted(self.matched, "cell"),
            self.matched - worse - better - self.too_thin,
        )?;
        for (cells, cause) in [
            (
                self.too_thin,
                "starved or played too thinly to show a change",
            ),
            (
                self.old_errors,
                "in error in both runs, and so not compared",
            ),
        ] {
            if cells > 0 {
                writeln!(f, "{} {cause}.", counted(cells, "cell"))?;
            }
        }
        if self.partial {
            writeln!(
                f,
                "A run is one shard alone; merge the shards to compare it all."
            )?;
        }
        let errors = counted(self.new_errors.len(), "new error");
        writeln!(
            f,
            "{} added, {} removed, {errors}.",
            self.added.len(),
            self.removed.len()
        )?;
        writeln!(
            f,
            "The chance that any rate is wrongly said to have changed is at most {}.",
            number(self.alpha)
        )
    }
}

fn section<T>(
    f: &mut impl fmt::Write,
    title: &str,
    entries: &[T],
    show: impl Fn(&T) -> String,
) -> fmt::Result {
    if entries.is_empty() {
        return Ok(());
    }
    writeln!(f, "{title} ({}):", entries.len())?;
    for entry in entries.iter().take(MOST_SHOWN) {
        f.write_str(&show(entry))?;
    }
    if entries.len() > MOST_SHOWN {
        writeln!(
            f,
            "  and {} more; --json has them all",
            entries.len() - MOST_SHOWN
        )?;
    }
    writeln!(f)
}

fn line(screen: Screen, lead: &str, text: &str) -> String {
    screen.paragraph(lead, &one_line(text))
}

fn heading(screen: Screen, cell: &Cell) -> String {
    line(
        screen,
        "  ",
        &format!("{} ({})", facts::title(cell), facts::size(cell)),
    )
}

fn with_verdict(screen: Screen, cell: &Cell) -> String {
    line(
        screen,
        "  ",
        &format!(
            "{} ({}): {}",
            facts::title(cell),
            facts::size(cell),
            facts::verdict(cell.verdict)
        ),
    )
}

fn difference(
    screen: Screen,
    Difference {
        reason,
        before,
        after,
    }: &Difference,
) -> String {
    heading(screen, after)
        + &line(screen, "    ", reason)
        + &line(screen, "    before  ", &figures(before))
        + &line(screen, "    after   ", &figures(after))
}

fn figures(cell: &Cell) -> String {
    let named = |name: &str, value: Option<f64>| value.map(|_| format!("{name} {}", rate(value)));
    let bounds = interval(cell)
        .map(|interval| format!(" ({interval})"))
        .unwrap_or_default();
    let parts = [
        Some(facts::verdict(cell.verdict)),
        named("rate", cell.rate).map(|rate| rate + &bounds),
        named("promise", cell.promise),
        named("FPR", cell.detail("fpr")),
        named("FNR", cell.detail("fnr")),
        cell_scores(cell).map(|scores| format!("score {scores}")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}
