//! What a picture shows.

use super::curves::Chart;
use super::table::Exhibit;
use crate::text::Text;

pub(crate) struct Plot {
    /// The words of its file's name.
    pub(crate) name: Text,
    pub(crate) title: Text,
    pub(crate) drawing: Drawing,
}

pub(crate) enum Drawing {
    /// Curves, under a heading that is shorter than the title.
    Curves(Text, Chart),
    /// Memory against score, under a note.
    Dots(Text, Vec<Dot>),
    Table(Exhibit),
    /// Paragraphs, each run of them under a heading.
    Passages(Vec<(Text, Vec<Text>)>),
}

impl Drawing {
    pub(crate) fn plot(self, name: &str, title: &str) -> Plot {
        Plot {
            name: Text::exact(name),
            title: title.into(),
            drawing: self,
        }
    }
}

pub(crate) struct Dot {
    pub(crate) label: Text,
    /// A shorter label. Dots that share it look alike.
    pub(crate) series: Text,
    pub(crate) bits: f64,
    pub(crate) score: f64,
    /// The lowest score that is still possible.
    pub(crate) floor: f64,
    pub(crate) is_doubtful: bool,
}
