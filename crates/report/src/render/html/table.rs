//! Tables, marked so that the script can sort them, and the text and links within any block.

use maud::{Markup, html};

use crate::page::{Column, Entry, Kind, Style, rows};

/// Text in which backticks mark code.
pub(super) fn prose(text: &str) -> Markup {
    let parts = Vec::from_iter(text.split('`'));
    html! {
        @if parts.len().is_multiple_of(2) { (text) } @else {
            @for (index, part) in parts.iter().enumerate() { @if index % 2 == 1 { code { (part) } } @else { (part) } }
        }
    }
}

pub(super) fn address(link: &Option<String>) -> Option<String> {
    link.as_ref().map(|id| format!("#{id}"))
}

pub(super) fn table(style: Style, columns: &[Column]) -> Markup {
    let (class, head) = match style {
        Style::Heat => ("heat", upright_headings(&columns[1..])),
        Style::Ranking => ("ranking", headings(columns)),
        _ => ("listing", headings(columns)),
    };
    html! {
        .scroll tabindex="0" { table class=(class) {
            thead { (head) }
            tbody { @for row in rows(columns) { tr { @for (column, own) in row { (entry(style, column.kind, own)) } } } }
        } }
    }
}

/// Its class, and which end of it speaks well of a filter.
fn marks(kind: Kind) -> (&'static str, Option<&'static str>) {
    match kind {
        Kind::Spec => ("spec", None),
        Kind::Words => ("words", None),
        Kind::Number => ("number", Some("low")),
        Kind::Merit => ("number", Some("high")),
        Kind::Score => ("level", Some("high")),
    }
}

/// A last column without a heading is not one to sort by.
fn headings(columns: &[Column]) -> Markup {
    let unnamed = columns.last().is_some_and(|last| last.name().is_empty());
    html! { tr { @for column in &columns[..columns.len() - usize::from(unnamed)] {
        @let (class, best) = marks(column.kind);
        th scope="col" class=(class) data-best=[best] {
            @for (index, line) in column.heading.iter().enumerate() { @if index > 0 { " " br; } (line) }
        }
    } } }
}

fn upright_headings(columns: &[Column]) -> Markup {
    html! {
        tr { td {} @for band in columns.chunk_by(|a, b| a.band == b.band) { th.level colspan=(band.len()) { (band[0].band) } } }
        tr { td {} @for column in columns { th.upright scope="col" { span { (column.name()) } } } }
    }
}

fn entry(style: Style, kind: Kind, entry: &Entry) -> Markup {
    let Entry { text, .. } = entry;
    let link = address(&entry.link);
    let linked = html! { @if link.is_some() { a href=[&link] { (text) } } @else { (text) } };
    let note = html! { @if !entry.note.is_empty() { " " small.note { (prose(&entry.note)) } } };
    let class = html! {
        @if kind == Kind::Score && link.is_some() { "tile" } @else { (marks(kind).0) }
        @if let Some(shade) = entry.shade { " s" (shade) }
        @if entry.is_unsettled { " unsettled" }
        @if entry.is_blank() && !entry.note.is_empty() { " blank" }
    };
    html! { @match (style, kind, &link) {
        (Style::Ranking | Style::Heat, Kind::Spec, _) => th scope="row" { (linked) (note) },
        (Style::Heat, _, Some(link)) => td class=(class) { a href=(link) title=(entry.note) { (text) } },
        (_, Kind::Score, Some(link)) => td class=(class) {
            @let (score, rest) = entry.parts();
            a href=(link) { b { (score) } small { (rest) } (note) }
        },
        (_, Kind::Number, _) if !entry.note.is_empty() && entry.is_blank() => td class=(class) { (note) },
        _ => td class=(class) { (linked) (note) },
    } }
}
