//! Reports, made from saved results alone: text for a terminal, a web page, Markdown, LaTeX, CSV
//! and plots, and the [`Comparison`] of two runs.
//!
//! Results may come from anyone, so names, keys and messages stay plain text in every format.

mod attacks;
mod audit;
mod compare;
mod coordinates;
mod csv;
mod facts;
mod glossary;
mod grid;
mod heat;
mod html;
mod latex;
mod listing;
mod markdown;
mod numbers;
mod overview;
mod plot;
mod profile;
mod ranking;
mod remedy;
mod search;
mod table;
mod terminal;
mod text;

pub use compare::Comparison;
pub use csv::csv;
pub use html::html;
pub use latex::latex;
pub use markdown::markdown;
pub use numbers::{counted, number, rate};
pub use plot::{Figure, figures};
pub use terminal::{Screen, terminal};
pub use text::printable;
