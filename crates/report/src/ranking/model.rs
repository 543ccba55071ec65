//! A ranking as rows of tiles, and the table and the pictures that show it.

use filterduel_results::reading::name;
use filterduel_results::{Results, Verdict};

use crate::numbers::{ABSENT, score};
use crate::page::{
    Block, Column, Depth, Dot, Drawing, Entry, Exhibit, Kind, Look, Plot, Section, Style, Terms,
    deep, shade,
};
use crate::parts::{cards, glossary};
use crate::text::Text;

#[derive(Clone)]
pub(crate) struct Ranking<'a> {
    /// The family of games, or `None` in a ranking by threat.
    pub(crate) family: Option<&'a str>,
    /// What is ranked, such as `Static games`.
    pub(super) subject: String,
    /// How, such as `resilience by access level`.
    pub(super) measure: String,
    /// One for each tile of a row, with a second line that may be empty.
    pub(super) headings: Vec<[String; 2]>,
    pub(crate) rows: Vec<Row<'a>>,
    /// The columns after the tiles.
    pub(super) figures: Vec<Column>,
    /// What this table leaves out.
    pub(crate) remarks: Vec<String>,
    /// Which score [`Row::decisive`] is, in words.
    pub(super) decisive: String,
    /// What the scores and their marks mean, each with whether this table needs it.
    pub(super) key: Vec<(&'static str, bool)>,
    /// What its headings mean.
    pub(super) terms: Option<Terms>,
}

#[derive(Clone)]
pub(crate) struct Row<'a> {
    pub(crate) filter: &'a str,
    pub(super) tiles: Vec<Option<Tile>>,
    /// The score that places it.
    pub(super) decisive: Option<Tile>,
    pub(super) bits_per_key: Option<f64>,
}

#[derive(Clone, Copy)]
pub(super) struct Tile {
    pub(super) score: f64,
    pub(super) score_high: f64,
    /// The index of the cell behind the score.
    pub(super) cell: usize,
    /// Whether the score is a weaker level's, since no adversary of this one played.
    pub(super) is_carried: bool,
    /// Whether something untried or undecided could lower it.
    pub(super) is_doubtful: bool,
}

impl Tile {
    /// Whether its score says less than it seems to.
    pub(super) fn is_open(self) -> bool {
        self.is_doubtful || self.is_carried
    }

    /// The score with its marks, such as `*100` or `82? (43)`.
    fn entry(self, has_bracket: bool) -> Entry {
        let before = if self.is_carried { "*" } else { "" };
        let after = if self.is_doubtful { "?" } else { "" };
        let mut text = format!("{before}{}{after}", score(self.score));
        text.extend(has_bracket.then(|| format!(" ({})", score(self.score_high))));
        let mut entry = Entry::from(text).note(match (self.is_doubtful, self.is_carried) {
            (true, _) => "unsettled",
            (_, true) => "weaker level",
            _ => "",
        });
        // A full score that is in doubt has not earned the colour of safety.
        entry.shade = (!self.is_doubtful || self.score < 100.0).then(|| shade(self.score));
        (entry.link(Some(cards::id(self.cell)))).unsettled(self.is_open())
    }
}

impl Ranking<'_> {
    fn exhibit(&self, filters: impl Iterator<Item = Entry>) -> Exhibit {
        let mut columns = vec![Column::new("filter", Kind::Spec, filters)];
        for (index, [heading, below]) in self.headings.iter().enumerate() {
            let entries = self.rows.iter().map(|row| match row.tiles[index] {
                // Seven threats leave no room for brackets, and their marks say as much.
                Some(tile) => tile.entry(self.family.is_some()),
                None if row.tiles.iter().any(Option::is_some) => {
                    Entry::from(ABSENT).note("not played")
                }
                None => Entry::from(ABSENT).note("no score"),
            });
            columns.push(Column::new(heading, Kind::Score, entries).below(below));
        }
        for mut column in self.figures.iter().cloned() {
            let is_figure = column.is_figure();
            for entry in (column.entries.iter_mut()).filter(|entry| is_figure && entry.is_blank()) {
                entry.note = "not measured".into();
            }
            columns.push(column);
        }
        let key = self.key.iter().filter(|(_, applies)| *applies);
        let caption = format!("{}: {}", self.subject, self.measure);
        Exhibit {
            remarks: self.remarks.iter().map(Text::from).collect(),
            key: key.map(|(text, _)| text.into()).collect(),
            terms: self.terms.clone(),
            // A ranking by threat has caveats of its own for a terminal.
            legend_depth: self.family.map_or(Depth::Tables, |_| Depth::Summary),
            ..Exhibit::new(Style::Ranking, &caption, columns)
        }
    }

    /// Its table, and the worst attacks. The `profiled` filters lead to their own sections.
    pub(crate) fn blocks(&self, results: &Results, profiled: &[&str], headed: bool) -> [Block; 3] {
        let filters = self.rows.iter().map(|row| {
            let [_, line] = glossary::term(&results.summaries.filters, row.filter);
            let profile = profiled.iter().position(|own| *own == row.filter);
            (Entry::from(row.filter).note(line)).link(profile.map(cards::profile_id))
        });
        let mut table = self.exhibit(filters);
        table.is_headed = headed;
        let worst = || self.rows.iter().filter_map(|row| row.decisive);
        let cell = |tile: Tile| &results.cells[tile.cell];
        let names_attacks = self.figures.iter().any(|column| !column.is_figure());
        let named = worst().filter(|tile| names_attacks && tile.score < 100.0);
        let named = glossary::attacks(results, named.map(cell).map(|c| (&c.adversary, &c.game)));
        let broken = worst().map(cell).filter(|c| c.verdict == Verdict::Broken);
        let commands = broken.map(|cell| Text::exact(&results.command(cell)));
        let commands = Section::new(Look::Appendix, "The commands that repeat the worst attacks")
            .with(Block::Commands("", commands.collect()));
        [table.into(), named, deep(Depth::Figures, commands)]
    }

    pub(crate) fn poster(&self) -> Plot {
        let table = self.exhibit(self.rows.iter().map(|row| row.filter.into()));
        let title = table.caption.clone();
        Drawing::Table(table).plot(&format!("ranking {}", self.family.unwrap_or("")), &title)
    }

    /// `None` unless two filters or more report their memory.
    fn memory(&self) -> Option<Plot> {
        let dots = Vec::from_iter(self.rows.iter().filter_map(|row| {
            Some(Dot {
                label: Text::exact(row.filter),
                series: Text::exact(name(row.filter)),
                bits: row.bits_per_key?,
                score: row.decisive?.score,
                floor: row.decisive?.score_high,
                is_doubtful: row.decisive?.is_doubtful,
            })
        }));
        let note = format!(
            "Each filter's {}. Its bar reaches down to the lowest score that the trials leave \
             possible, and a ? says that an attack is missing or undecided. Higher and further \
             left is better.",
            self.decisive
        );
        let name = format!("memory {}", self.family.unwrap_or(""));
        let title = format!("{}: memory against resilience", self.subject);
        (dots.len() > 1).then(|| Drawing::Dots(note.into(), dots).plot(&name, &title))
    }
}

pub(crate) fn memory(rankings: &[Ranking]) -> Section {
    let plots = rankings.iter().filter_map(Ranking::memory);
    Section::chapter("memory", "Memory against resilience").with(Block::Plots(plots.collect()))
}

/// Such as `Static games`.
pub(crate) fn family_title(family: &str) -> String {
    let mut letters = family.chars();
    match letters.next() {
        Some(first) => format!("{}{} games", first.to_uppercase(), letters.as_str()),
        None => "Games".to_owned(),
    }
}
