//! Saved filters: how many, the worst, what to change, and what has no rate.

mod plots;
mod tables;

use filterduel_results::{Inspection, Omission, SavedFilter, Warning};
use indexmap::IndexSet;

use crate::numbers::{counted, number, rate};
use crate::page::{Block, Depth, Item, Limit, List, Look, Page, Section, note, paragraph};
use crate::parts::about;
use crate::text::{Text, and_list, few_of, grouped, join};

const MOST_LISTED: usize = 6;
const WARNINGS: [Warning; 3] = [Warning::Uneven, Warning::Overfull, Warning::Oversized];

pub(super) fn page(inspection: &Inspection) -> Page {
    let mut worst = Vec::from_iter(&inspection.saved_filters);
    worst.sort_by(|a, b| b.rate.total_cmp(&a.rate));
    let listed = |look, title, items: Vec<Item>, noun| {
        let limit = Limit::new(MOST_LISTED, noun, Depth::Reference);
        Section::new(look, title).with(List::of(items).limit(limit))
    };
    let unread = (inspection.errors.iter()).map(|own| named(&own.file, &own.cause));
    let answer = about::answer()
        .with(Block::Lead(lead(inspection, &worst).into()))
        .with(paragraph(gate(inspection)))
        .with(listed(Look::Caveat, "Not read", unread.collect(), "file"))
        .with(listed(
            Look::Topic,
            "What to change",
            changes(&worst),
            "change",
        ))
        .with(tables::columns(&worst))
        .with(Block::Shallow(Box::new(tables::few_filters(&worst).into())))
        .with(listed(
            Look::Topic,
            "No rate",
            omissions(&inspection.without_filters),
            "place",
        ))
        .deep(Depth::Tables, note(method(inspection)));
    let plots =
        Section::chapter("plots", "Rates and fills").with(Block::Plots(plots::all(inspection)));
    let each = Section::chapter("filters", "Each filter")
        .deep(Depth::Tables, tables::many_filters(&worst));
    Page::new(
        Page::titled("Saved filters").with_all([answer, plots, each]),
        [],
    )
}

/// Unlike [`Item::named`], this takes no line break in the text for the end of a line.
fn named(name: &str, text: &str) -> Item {
    Item {
        name: Text::exact(name),
        ..text.into()
    }
}

fn lead(inspection: &Inspection, worst: &[&SavedFilter]) -> String {
    let files = IndexSet::<_>::from_iter(worst.iter().map(|filter| &filter.file));
    let mut lead = match worst {
        [] => "No filter was found.".to_owned(),
        [only] => format!("1 filter, with a rate of {}.", rate(Some(only.rate))),
        [first, ..] => format!(
            "{} in {}. The worst has a rate of {}: {}.",
            counted(worst.len(), "filter"),
            counted(files.len(), "file"),
            rate(Some(first.rate)),
            tables::whereabouts(first),
        ),
    };
    let count = |warning| {
        worst
            .iter()
            .filter(|own| own.warnings.contains(&warning))
            .count()
    };
    let said = WARNINGS
        .into_iter()
        .filter_map(|warning| match count(warning) {
            0 => None,
            1 => Some(format!("1 is {}", warning.name())),
            many => Some(format!("{} are {}", number(many as f64), warning.name())),
        });
    match worst {
        [only] if !only.warnings.is_empty() => lead += &format!(" It is {}.", warnings(only)),
        _ => lead.extend(
            Some(and_list(said))
                .filter(|said| !said.is_empty())
                .map(|said| format!(" {said}.")),
        ),
    }
    match inspection.errors.len() {
        0 => lead,
        unread => format!(
            "Incomplete: {} could not be read. {lead}",
            counted(unread, "file")
        ),
    }
}

fn warnings(filter: &SavedFilter) -> String {
    and_list(filter.warnings.iter().map(|warning| warning.name()))
}

fn gate(inspection: &Inspection) -> String {
    let filters = &inspection.saved_filters;
    let Some(limit) = inspection.fail_above.filter(|_| !filters.is_empty()) else {
        return String::new();
    };
    let doubtful = filters
        .iter()
        .filter(|own| own.rate <= limit && limit < own.rate_high);
    let limit = rate(Some(limit));
    match (inspection.above_limit().count(), doubtful.count()) {
        (0, 0) => format!("No filter that was read is above the limit of {limit}."),
        (0, doubtful) => format!(
            "No estimate is above the limit of {limit}, but for {} the interval reaches past it.",
            counted(doubtful, "filter")
        ),
        (above, _) => format!("Above the limit of {limit}: {}.", counted(above, "filter")),
    }
}

/// One item for each column and kind of fault, in the words of its worst filter.
fn changes(worst: &[&SavedFilter]) -> Vec<Item> {
    let advised = worst.iter().filter(|filter| !filter.advice.is_empty());
    let faults =
        grouped(advised.map(|filter| ((tables::subject(filter), warnings(filter)), *filter)));
    let change = |((subject, warnings), filters): (&(String, String), &Vec<&SavedFilter>)| {
        let name = match &filters[..] {
            [only] => tables::whereabouts(only),
            many => {
                let row_groups = counted(many.len(), "row group");
                format!(
                    "{subject} in {row_groups}, at its worst in {}",
                    many[0].file
                )
            }
        };
        let name = if warnings.is_empty() {
            name
        } else {
            format!("{name} ({warnings})")
        };
        named(&name, &filters[0].advice)
    };
    faults.iter().map(change).collect()
}

/// One item for all the files, or all the places in the same files, that share a cause.
fn omissions(omitted: &[Omission]) -> Vec<Item> {
    let files = grouped(
        omitted
            .iter()
            .map(|own| ((&own.cause, &own.place), &*own.file)),
    );
    let alike = files
        .iter()
        .map(|((cause, place), files)| ((cause, files, place.is_empty()), place.as_str()));
    let items = grouped(alike)
        .into_iter()
        .map(|((cause, files, are_whole), places)| {
            let places = (!are_whole).then(|| few_of(places.into_iter()));
            let subject = places.into_iter().chain([few_of(files.iter().copied())]);
            format!("{}: {cause}", join(subject, " of ")).into()
        });
    items.collect()
}

fn method(inspection: &Inspection) -> String {
    format!(
        "A rate is the chance that a random non-member reads present, under the format's own hashing. \
         The chance that any filter of honest keys is called uneven here is at most {}.",
        number(inspection.false_alarms)
    )
}
