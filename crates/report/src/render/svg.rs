//! SVG figures. Each lies on a white card of its own, so it reads the same on any page.

mod axis;
mod canvas;
mod lines;
mod memory;
mod podium;

use self::canvas::{Card, LETTER, WIDTH};
use crate::page::{Drawing, Page, Plot};

/// One picture.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Figure {
    /// A plain name, distinct within the run, such as `ranking-static.svg`.
    pub file_name: String,
    /// What it shows, in words.
    pub title: String,
    /// The whole SVG document.
    pub svg: String,
}

pub(crate) fn render(page: &Page) -> Vec<Figure> {
    let figure = |(file_name, plot): (String, &Plot)| Figure {
        file_name,
        title: plot.title.to_string(),
        svg: draw(plot),
    };
    page.files().into_iter().map(figure).collect()
}

pub(super) fn draw(plot: &Plot) -> String {
    match &plot.drawing {
        Drawing::Curves(heading, chart) => lines::draw(heading, chart),
        Drawing::Dots(note, dots) => memory::draw(&plot.title, note, dots),
        Drawing::Table(exhibit) => podium::draw(exhibit),
        Drawing::Passages(passages) => {
            let mut card = Card::new(&plot.title, WIDTH);
            for (heading, paragraphs) in passages {
                card.top += 8.0;
                card.heading(heading, 13.0);
                // They may be full of digits, which are wide.
                (paragraphs.iter()).for_each(|text| card.paragraph(text, 1.1 * LETTER));
            }
            card.finish()
        }
    }
}
