//! Each format: the one view, as deep as the format goes, through its renderer.

use filterduel_core::Result;
use filterduel_results::Results;

use crate::page::Depth;
use crate::render;
use crate::render::screen::Screen;
use crate::render::svg::Figure;
use crate::view::{explanation, view};

/// The results as plain text for a file or a wide terminal.
pub fn terminal(results: &Results) -> String {
    Screen::WIDE.results(results)
}

impl Screen {
    /// The results as plain text: one cell in full, the scores of many, or an audit's findings.
    pub fn results(self, results: &Results) -> String {
        render::terminal::render(&view(results).at(Depth::Summary), self)
    }

    /// What decided each entry of one filter in a ranking.
    pub fn explanation(self, results: &Results, filter: &str) -> Result<String> {
        let page = explanation::page(results, filter)?;
        Ok(render::terminal::render(&page.at(Depth::Summary), self))
    }
}

/// The results for a paper. Each table is a float with a caption and the key to its marks.
pub fn latex(results: &Results) -> String {
    render::latex::render(&view(results).at(Depth::Tables))
}

/// The results as Markdown, which shows `figures` from files that lie beside it.
pub fn markdown(results: &Results, figures: &[Figure]) -> String {
    render::markdown::render(&view(results).at(Depth::Figures), figures)
}

/// The pictures of the answer, such as each ranking, and then the plots of the report.
pub fn figures(results: &Results) -> Vec<Figure> {
    render::svg::render(&view(results).at(Depth::Figures))
}

/// The results as one self-contained page, which opens on their answer and holds every cell.
pub fn html(results: &Results) -> String {
    render::html::render(&view(results).at(Depth::Reference))
}
