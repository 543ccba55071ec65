//! One web page that needs no other file. Its one script only sorts tables.

mod blocks;
mod table;

use base64::prelude::{BASE64_STANDARD, Engine};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use sha2::{Digest, Sha256};

use self::blocks::Html;
use crate::page::{Block, Page, SHADES, Section};

const SORT: &str = include_str!("html/sort.js");

pub(crate) fn render(page: &Page) -> String {
    let (body, mut writer) = (&page.body, Html::default());
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            (head(&body.title))
            body {
                header {
                    p.brand { "filterduel" }
                    h1 { (body.title) }
                    @if !body.note.is_empty() { p.key { (body.note) } }
                }
                main { @for (index, block) in body.blocks.iter().enumerate() {
                    @if index == 1 { (contents(body)) }
                    (writer.block(block, body.look))
                } }
                footer { "Made by filterduel " (env!("CARGO_PKG_VERSION")) " from saved results." }
                script { (PreEscaped(SORT)) }
            }
        }
    };
    page.into_string() + "\n"
}

/// Links to the parts that follow the answer.
fn contents(body: &Section) -> Markup {
    html! { nav { @for block in &body.blocks[1..] {
        @if let Block::Section(part) = block {
            @if !part.id.is_empty() { a href={ "#" (part.id) } { (part.title) } }
        }
    } } }
}

/// Should any text ever pass for markup, it could still neither run nor fetch anything.
fn policy() -> String {
    format!(
        "default-src 'none'; script-src 'sha256-{}'; style-src 'unsafe-inline'; img-src data:; \
         base-uri 'none'; form-action 'none'",
        BASE64_STANDARD.encode(Sha256::digest(SORT))
    )
}

fn head(title: &str) -> Markup {
    html! {
        head {
            meta charset="utf-8";
            meta http-equiv="Content-Security-Policy" content=(policy());
            meta name="viewport" content="width=device-width, initial-scale=1";
            link rel="icon" href="data:,";
            title { (title) " · filterduel" }
            style {
                (PreEscaped(include_str!("html/style.css")))
                @for (index, (fill, ink)) in SHADES.iter().enumerate() {
                    ".s" (index) "{background:" (fill) ";color:" (ink) "}"
                }
            }
        }
    }
}
