//! The blocks that a report is made of. Empty ones are dropped, so a view need not check.

use super::depth::{Depth, Limit};
use super::plot::Plot;
use super::table::{Exhibit, Terms};
use crate::text::Text;

pub(crate) enum Block {
    Section(Section),
    /// The answer, in a sentence or two.
    Lead(Text),
    Paragraph(Text),
    /// Small print.
    Note(Text),
    /// A line that must not be missed, and the id of the section that says more.
    Warning(Text, &'static str),
    /// A statement with a label, and a sign to set before that where a font has it.
    Labelled(&'static str, Text, Text),
    List(List),
    Facts(Vec<(&'static str, Text)>),
    Terms(Terms),
    Table(Exhibit),
    Plots(Vec<Plot>),
    /// Commands for a shell, after a label that may be empty.
    Commands(&'static str, Vec<Text>),
    /// A block that a format of less depth leaves out. A renderer never meets this.
    Deep(Depth, Box<Block>),
    /// One that only a summary has, in place of deeper ones. Nor does it meet this.
    Shallow(Box<Block>),
}

pub(crate) fn paragraph(text: impl Into<Text>) -> Block {
    Block::Paragraph(text.into())
}

pub(crate) fn note(text: impl Into<Text>) -> Block {
    Block::Note(text.into())
}

/// Those of the labelled lines that there are.
pub(crate) fn facts(
    lines: impl IntoIterator<Item = (&'static str, Option<impl Into<Text>>)>,
) -> Block {
    let known = lines
        .into_iter()
        .filter_map(|(label, text)| Some((label, text?.into())));
    Block::Facts(known.collect())
}

pub(crate) fn deep(depth: Depth, block: impl Into<Block>) -> Block {
    Block::Deep(depth, Box::new(block.into()))
}

#[derive(Default)]
pub(crate) struct Section {
    pub(crate) look: Look,
    /// What links call it, or nothing.
    pub(crate) id: String,
    pub(crate) title: Text,
    /// Lesser words beside the title.
    pub(crate) note: Text,
    /// Whether it led to the answer. A terminal ends at its prompt, so it shows these first.
    pub(crate) is_workings: bool,
    pub(crate) blocks: Vec<Block>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Look {
    /// A main part, whose blocks are clear without its title.
    #[default]
    Chapter,
    /// A main part whose title is needed.
    Subject,
    /// What the next block comes to. A page opens on it, and a terminal gives it afterwards.
    Conclusion,
    /// A lesser part, which its title introduces.
    Topic,
    /// What makes the answer less than it seems.
    Caveat,
    /// What went wrong. It is folded unless it is open.
    Problems { is_open: bool },
    /// Bulk that a page can fold under its title. Other formats give it without.
    Fold { is_open: bool },
    /// What few readers need, folded wherever that can be done.
    Appendix,
    /// A box of folds side by side.
    Profile { is_open: bool },
    /// A fault, with its facts.
    Finding,
    /// Anything else with its facts.
    Card,
    /// Cards that stay out of sight until a link names them.
    Panel,
}

impl Section {
    pub(crate) fn new(look: Look, title: impl Into<Text>) -> Self {
        Self {
            look,
            title: title.into(),
            ..Self::default()
        }
    }

    pub(crate) fn chapter(id: &str, title: &str) -> Self {
        Self::new(Look::Chapter, title).id(id)
    }

    pub(crate) fn id(mut self, id: impl Into<String>) -> Self {
        self.id = id.into();
        self
    }

    pub(crate) fn note(mut self, note: impl Into<Text>) -> Self {
        self.note = note.into();
        self
    }

    pub(crate) fn workings(mut self) -> Self {
        self.is_workings = true;
        self
    }

    pub(crate) fn with(mut self, block: impl Into<Block>) -> Self {
        self.blocks.push(block.into());
        self
    }

    pub(crate) fn with_all(self, blocks: impl IntoIterator<Item: Into<Block>>) -> Self {
        blocks.into_iter().fold(self, Self::with)
    }

    pub(crate) fn deep(self, depth: Depth, block: impl Into<Block>) -> Self {
        self.with(deep(depth, block))
    }

    pub(crate) fn deep_all(self, depth: Depth, all: impl IntoIterator<Item: Into<Block>>) -> Self {
        self.with_all(all.into_iter().map(|block| deep(depth, block)))
    }

    /// Its title and its note as one, or nothing for a fold.
    pub(crate) fn heading(&self) -> String {
        match (self.look, &*self.note) {
            (Look::Fold { .. }, _) => String::new(),
            (_, "") => self.title.to_string(),
            (_, note) => format!("{} ({note})", self.title),
        }
    }

    /// The blocks within it at any depth, but for the sections themselves.
    pub(crate) fn leaves(&self) -> Vec<&Block> {
        let leaves = self.blocks.iter().flat_map(|block| match block {
            Block::Section(section) => section.leaves(),
            leaf => vec![leaf],
        });
        leaves.collect()
    }
}

pub(crate) struct List {
    pub(crate) items: Vec<Item>,
    pub(crate) is_numbered: bool,
    pub(crate) limit: Option<Limit>,
}

impl List {
    pub(crate) fn of(items: impl IntoIterator<Item: Into<Item>>) -> Self {
        Self {
            items: items.into_iter().map(Into::into).collect(),
            is_numbered: false,
            limit: None,
        }
    }

    pub(crate) fn numbered(mut self) -> Self {
        self.is_numbered = true;
        self
    }

    pub(crate) fn limit(mut self, limit: Limit) -> Self {
        self.limit = Some(limit);
        self
    }
}

/// Any of its parts may be empty.
#[derive(Default)]
pub(crate) struct Item {
    /// What it is about.
    pub(crate) name: Text,
    /// The id that its name leads to.
    pub(crate) link: Option<String>,
    pub(crate) text: Text,
    /// The lines after the first, as of a traceback, in which every space counts.
    pub(crate) quoted: Vec<Text>,
    /// Small print, for a page.
    pub(crate) note: Text,
}

impl Item {
    pub(crate) fn named(name: &str, link: Option<String>, text: &str) -> Self {
        let mut lines = text.trim_end().lines();
        Self {
            name: name.into(),
            link,
            text: lines.next().unwrap_or("").into(),
            quoted: lines.map(Text::exact).collect(),
            note: Text::default(),
        }
    }

    pub(crate) fn note(mut self, note: &str) -> Self {
        self.note = note.into();
        self
    }

    /// All of it but the small print, as one line.
    pub(crate) fn line(&self) -> String {
        let is_bare = self.name.is_empty() || self.text.is_empty();
        let first = [&*self.name, &self.text].join(if is_bare { "" } else { ": " });
        (self.quoted.iter()).fold(first, |line, more| line + " " + more.trim())
    }
}

impl<T: AsRef<str>> From<T> for Item {
    fn from(text: T) -> Self {
        Self {
            text: text.into(),
            ..Self::default()
        }
    }
}

impl From<Section> for Block {
    fn from(section: Section) -> Self {
        Self::Section(section)
    }
}

impl From<List> for Block {
    fn from(list: List) -> Self {
        Self::List(list)
    }
}

impl From<Exhibit> for Block {
    fn from(exhibit: Exhibit) -> Self {
        Self::Table(exhibit)
    }
}
