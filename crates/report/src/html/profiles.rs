//! A section for each filter.

use filterduel_results::Results;
use maud::{Markup, html};

use super::parts::{link, prose};
use crate::glossary;
use crate::profile::{Point, Profile};
use crate::text::few_of;

/// A longer list starts folded, with its first names shown.
const OPEN_POINTS: usize = 7;
/// More sections than this start folded, or they would bury the rest of the page.
const OPEN_PROFILES: usize = 8;

pub(super) fn address(profiles: &[Profile], filter: &str) -> Option<String> {
    let index = profiles
        .iter()
        .position(|profile| profile.filter == filter)?;
    Some(format!("#f{index}"))
}

pub(super) fn section(results: &Results, profiles: &[Profile]) -> Markup {
    html! {
        section #filters {
            h2 { "Each filter" }
            p.key { "A remedy is the usual defence against that kind of attack. This run did not test it." }
            @for (index, profile) in profiles.iter().enumerate() {
                details.profile open[profiles.len() <= OPEN_PROFILES] {
                    summary {
                        h3 { (profile.filter) }
                        @if let Some((_, line)) = glossary::filter(results, profile.filter) { " " span.key { (prose(line)) } }
                    }
                    // A link to something inside unfolds it.
                    .parts id={ "f" (index) } {
                        (part(results, "Holds against", &profile.holds, "Nothing that the trials could confirm."))
                        (part(results, "Falls to", &profile.falls, "No attack that was played broke it."))
                        (part(results, "Not decided", &profile.undecided, "Nothing that this run set out to play."))
                        (remedies(profile))
                    }
                }
            }
        }
    }
}

fn part(results: &Results, title: &str, points: &[Point], if_none: &str) -> Markup {
    let is_open = points.len() <= OPEN_POINTS;
    html! {
        @if points.is_empty() { p { b { (title) } br; (if_none) } } @else {
            details open[is_open] {
                summary {
                    (title)
                    @if !is_open { " " span.key { (few_of(points.iter().map(|point| point.name))) } }
                }
                ul { @for point in points { li {
                    a href=[point.cell.map(|cell| link(results, cell))] { b { (point.name) } }
                    ": " (prose(&point.outcome)) "."
                    @if let Some(meaning) = &point.meaning { " " small { (prose(meaning)) "." } }
                } } }
            }
        }
    }
}

fn remedies(profile: &Profile) -> Markup {
    html! {
        @if profile.remedies.is_empty() { p { b { "Remedy" } br; "No break calls for one." } } @else {
            details open {
                summary { "Remedy" }
                ul { @for (remedy, attacks) in &profile.remedies { li {
                    (prose(remedy)) " " small { "Against " (few_of(attacks.iter().copied())) "." }
                } } }
            }
        }
    }
}
