//! A table, which each format lays out in its own way.

use indexmap::IndexSet;

use super::depth::{Depth, Limit};
use crate::numbers::ABSENT;
use crate::text::{Text, join};

/// The fill and the ink for scores from 0 up to 100. They lighten in turn, so they survive grey print.
pub(crate) const SHADES: [(&str, &str); 6] = [
    ("#8f1d21", "#fff"),
    ("#c2412d", "#fff"),
    ("#ee8a55", "#1c2128"),
    ("#f9c088", "#1c2128"),
    ("#fde6c4", "#1c2128"),
    ("#e2eff7", "#1c2128"),
];

/// An index into [`SHADES`]. Only a full score gets the last.
pub(crate) fn shade(score: f64) -> usize {
    ((score / 20.0) as usize).min(SHADES.len() - 1)
}

#[derive(Clone, Default)]
pub(crate) struct Entry {
    pub(crate) text: Text,
    /// What it means, for a page.
    pub(crate) note: Text,
    /// The id that it leads to. A score with one is drawn as a tile.
    pub(crate) link: Option<String>,
    pub(crate) shade: Option<usize>,
    /// Whether it says less than it seems to, and so sorts with the worst.
    pub(crate) is_unsettled: bool,
}

impl Entry {
    pub(crate) fn note(mut self, note: &str) -> Self {
        self.note = note.into();
        self
    }

    pub(crate) fn link(self, link: Option<String>) -> Self {
        Self { link, ..self }
    }

    pub(crate) fn unsettled(mut self, is_unsettled: bool) -> Self {
        self.is_unsettled = is_unsettled;
        self
    }

    /// A score, and whatever follows it in lesser type.
    pub(crate) fn parts(&self) -> (&str, &str) {
        (self.text).split_at(self.text.find(' ').unwrap_or(self.text.len()))
    }

    pub(crate) fn is_blank(&self) -> bool {
        ["", ABSENT].contains(&&*self.text)
    }
}

impl<T: AsRef<str>> From<T> for Entry {
    fn from(text: T) -> Self {
        Self {
            text: Text::exact(text.as_ref()),
            ..Self::default()
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Spec,
    Words,
    /// A figure that is better low.
    Number,
    /// A figure that is better high.
    Merit,
    /// The same, on tiles.
    Score,
}

#[derive(Clone)]
pub(crate) struct Column {
    /// Its lines.
    pub(crate) heading: Vec<Text>,
    /// A heading that it shares with its neighbours, for a page.
    pub(crate) band: Text,
    pub(crate) kind: Kind,
    pub(crate) entries: Vec<Entry>,
    pub(crate) depth: Depth,
    /// Whether a narrow screen drops it, sooner than cut the table in two.
    pub(crate) is_spare: bool,
}

impl Column {
    pub(crate) fn new(
        heading: &str,
        kind: Kind,
        entries: impl IntoIterator<Item: Into<Entry>>,
    ) -> Self {
        Self {
            heading: vec![Text::exact(heading)],
            band: Text::default(),
            kind,
            entries: entries.into_iter().map(Into::into).collect(),
            depth: Depth::Summary,
            is_spare: false,
        }
    }

    /// Adds a line to the heading, unless it is empty.
    pub(crate) fn below(mut self, line: &str) -> Self {
        (self.heading).extend((!line.is_empty()).then(|| Text::exact(line)));
        self
    }

    pub(crate) fn deep(self, depth: Depth) -> Self {
        Self { depth, ..self }
    }

    pub(crate) fn spare(self) -> Self {
        let is_spare = true;
        Self { is_spare, ..self }
    }

    /// Its heading on one line.
    pub(crate) fn name(&self) -> String {
        join(&self.heading, " ")
    }

    pub(crate) fn is_figure(&self) -> bool {
        !matches!(self.kind, Kind::Spec | Kind::Words)
    }

    pub(crate) fn says_something(&self) -> bool {
        !self.entries.iter().all(Entry::is_blank)
    }

    pub(crate) fn texts(&self) -> impl Iterator<Item = &str> + Clone {
        self.entries.iter().map(|entry| &*entry.text)
    }
}

/// The columns are of equal length.
pub(crate) fn rows(
    columns: &[Column],
) -> impl Iterator<Item = impl Iterator<Item = (&Column, &Entry)>> {
    let rows = columns.first().map_or(0, |column| column.entries.len());
    (0..rows).map(|row| (columns.iter()).map(move |column| (column, &column.entries[row])))
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Style {
    #[default]
    Plain,
    /// Runs of rows share their first specs, which may stand once above them.
    Listing,
    /// Each column of figures stands alone, so the table may be cut between any two.
    Matrix,
    /// A name, its scores, and then further figures.
    Ranking,
    /// A name and very many scores.
    Heat,
}

/// A table with all that it takes to stand alone.
#[derive(Default)]
pub(crate) struct Exhibit {
    pub(crate) caption: Text,
    /// Whether the caption serves as a heading. If not, a page introduces the table otherwise.
    pub(crate) is_headed: bool,
    pub(crate) style: Style,
    pub(crate) columns: Vec<Column>,
    pub(crate) limit: Option<Limit>,
    /// What this table leaves out.
    pub(crate) remarks: Vec<Text>,
    /// What its entries mean. Tables of one kind share this.
    pub(crate) key: Vec<Text>,
    /// What its headings mean.
    pub(crate) terms: Option<Terms>,
    /// A format of less depth leaves out those three.
    pub(crate) legend_depth: Depth,
}

impl Exhibit {
    pub(crate) fn new(style: Style, caption: &str, columns: Vec<Column>) -> Self {
        Self {
            caption: caption.into(),
            style,
            columns,
            ..Self::default()
        }
    }

    /// Leaves out the columns that have nothing to say.
    pub(crate) fn trimmed(mut self) -> Self {
        self.columns.retain(Column::says_something);
        self
    }

    pub(crate) fn headed(mut self) -> Self {
        self.is_headed = true;
        self
    }

    pub(crate) fn key(mut self, key: &str) -> Self {
        self.key.push(key.into());
        self
    }

    pub(crate) fn limit(mut self, limit: Limit) -> Self {
        self.limit = Some(limit);
        self
    }

    /// The key and the terms, as paragraphs.
    pub(crate) fn legend(&self) -> impl Iterator<Item = Text> {
        (self.key.iter().cloned()).chain(self.terms.iter().map(Terms::paragraph))
    }

    pub(super) fn prune(&mut self, depth: Depth) {
        self.columns.retain(|column| column.depth <= depth);
        if depth < self.legend_depth {
            (self.remarks, self.key, self.terms) = Default::default();
        }
        let cut = |column: &mut Column| self.limit?.cut(&mut column.entries, depth);
        let more = Vec::from_iter(self.columns.iter_mut().filter_map(cut)).pop();
        self.remarks.extend(more.map(Text::from));
    }
}

/// Names, and what each means.
#[derive(Clone)]
pub(crate) struct Terms {
    /// It may be empty.
    pub(crate) title: &'static str,
    pub(crate) lines: IndexSet<(Text, Text)>,
}

impl Terms {
    /// A name without a line is left out.
    pub(crate) fn new<'a>(title: &'static str, all: impl Iterator<Item = [&'a str; 2]>) -> Self {
        let known = all.filter(|[_, line]| !line.is_empty());
        let lines = known.map(|[name, line]| (Text::exact(name), line.into()));
        let lines = lines.collect();
        Self { title, lines }
    }

    pub(crate) fn paragraph(&self) -> Text {
        let title = (!self.title.is_empty()).then(|| format!("{}.", self.title));
        let lines = (self.lines.iter()).map(|(name, line)| format!("{name}: {line}."));
        join(title.into_iter().chain(lines), " ").into()
    }
}
