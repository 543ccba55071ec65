//! One web page that needs no other file. Its one script only sorts tables.

mod answer;
mod audit;
mod heat;
mod parts;
mod profiles;
mod ranking;
mod search;
mod table;

use filterduel_results::{Group, Results};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use sha2::{Digest, Sha256};

use self::parts::{OPEN_ROWS, about, gallery};
use crate::heat::{KEY, SHADES, heat_maps};
use crate::listing::{groups, listings};
use crate::numbers::counted;
use crate::plot::{Figure, Subject, figures};
use crate::profile::profiles;
use crate::ranking::{Answer, family_title, rankings};
use crate::text::tamed;
use crate::{glossary, overview};

const SORT: &str = include_str!("html/sort.js");

/// The results as one self-contained page, which opens on their answer and holds every cell.
pub fn html(results: &Results) -> String {
    let tame = &tamed(results);
    let body = match (&tame.audit, &tame.search) {
        (Some(audited), _) => audit::body(tame, audited),
        (None, Some(search)) if !tame.cells.is_empty() => search::body(tame, search),
        _ => run_body(tame, &figures(results)),
    };
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            (head(tame))
            body {
                header { p.brand { "filterduel" } h1 { (overview::title(tame)) } }
                main { (body) }
                footer { "Made by filterduel " (env!("CARGO_PKG_VERSION")) " from saved results." }
                script { (PreEscaped(SORT)) }
            }
        }
    };
    page.into_string() + "\n"
}

fn run_body(results: &Results, figures: &[Figure]) -> Markup {
    let (rankings, groups) = (rankings(results), groups(results));
    let maps = heat_maps(results, &rankings);
    let answer = Answer::new(results);
    let profiles = profiles(results, answer.as_ref().map(|answer| &answer.ranking));
    let is_memory = |figure: &&Figure| matches!(figure.subject, Subject::Memory(_));
    let memory = Vec::from_iter(figures.iter().filter(is_memory));
    html! {
        (answer::section(results, answer.as_ref(), &profiles, figures))
        nav {
            @if !profiles.is_empty() { a href="#filters" { "Each filter" } }
            @if rankings.len() > 1 { a href="#rankings" { "Rankings by access level" } }
            @if !memory.is_empty() { a href="#memory" { "Memory against resilience" } }
            @for (index, group) in groups.iter().enumerate() { a href={ "#g" (index) } { (group.title) } }
            a href="#heat" { "Filters against adversaries" }
            a href="#about" { "About this run" }
        }
        @if !profiles.is_empty() { (profiles::section(results, &profiles)) }
        @if rankings.len() > 1 { (ranking::by_family(results, &rankings, &profiles)) }
        @if !memory.is_empty() { section #memory { h2 { "Memory against resilience" } (gallery(memory.into_iter())) } }
        @for (index, group) in groups.iter().enumerate() { (group_section(results, index, group, figures)) }
        section #heat {
            h2 { "Filters against adversaries" }
            p.key { (KEY) " Choose an entry for its numbers, its evidence and the command that repeats it." }
            @for map in &maps {
                h3 { (family_title(map.family)) }
                (heat::map(map))
                (table::legend(&glossary::players(results, results.cells.iter().filter(|cell| cell.family == map.family))))
            }
        }
        (about(results))
        @for map in &maps { (heat::panels(results, map)) }
    }
}

/// Should any text ever pass for markup, it could still neither run nor fetch anything.
fn policy() -> String {
    format!(
        "default-src 'none'; script-src 'sha256-{}'; style-src 'unsafe-inline'; img-src data:; \
         base-uri 'none'; form-action 'none'",
        base64(&Sha256::digest(SORT))
    )
}

fn base64(bytes: &[u8]) -> String {
    const DIGITS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let group = |three: &[u8]| {
        let bits = (three.iter().zip([16, 8, 0]))
            .fold(0, |bits, (byte, at)| bits | usize::from(*byte) << at);
        let digits = [18, 12, 6, 0].map(|at| char::from(DIGITS[bits >> at & 63]));
        format!("{:=<4}", String::from_iter(&digits[..=three.len()]))
    };
    bytes.chunks(3).map(group).collect()
}

fn head(results: &Results) -> Markup {
    html! {
        head {
            meta charset="utf-8";
            meta http-equiv="Content-Security-Policy" content=(policy());
            meta name="viewport" content="width=device-width, initial-scale=1";
            link rel="icon" href="data:,";
            title { (overview::title(results)) " · filterduel" }
            style {
                (PreEscaped(include_str!("html/style.css")))
                @for (index, (fill, ink)) in SHADES.iter().enumerate() {
                    ".s" (index) "{background:" (fill) ";color:" (ink) "}"
                }
            }
        }
    }
}

fn group_section(results: &Results, index: usize, group: &Group, figures: &[Figure]) -> Markup {
    let listings = listings(results, group);
    html! {
        section id={ "g" (index) } {
            h2 { (group.title) }
            @if !group.why.is_empty() { p.why { (group.why) } }
            (gallery(figures.iter().filter(|figure| figure.subject == Subject::Group(index))))
            @for listing in &listings { (table::listing(results, listing, OPEN_ROWS)) }
            @if listings.is_empty() {
                p.key { "Its " (counted(group.cells.len(), "cell")) " are in the " a href="#heat" { "heat maps" } "." }
            }
        }
    }
}
