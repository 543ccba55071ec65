//! Saved filters by column, and one by one. Each table takes them with the worst first.

use filterduel_results::SavedFilter;

use crate::numbers::{ABSENT, count, counted, number, rate, span};
use crate::page::{Column, Depth, Exhibit, Kind, Limit, Style};
use crate::text::{grouped, join};

const MOST_SHOWN: usize = 10;
const LONGEST_PATH: usize = 28;
/// A page holds no more.
const MOST_KEPT: usize = 500;
/// An interval that is narrower than this share of its rate is not shown.
const NEGLIGIBLE: f64 = 1e-3;

pub(super) fn whereabouts(filter: &SavedFilter) -> String {
    located(&filter.file, &filter.place)
}

fn located(file: &str, place: &str) -> String {
    let file = if file == "-" { "standard input" } else { file };
    join(
        [file, place].into_iter().filter(|part| !part.is_empty()),
        ", ",
    )
}

/// What one setting decides: a column in all its row groups, or else the filter alone.
pub(super) fn subject(filter: &SavedFilter) -> String {
    (filter.column.as_ref()).map_or_else(|| whereabouts(filter), |name| format!("column {name}"))
}

/// Nothing, unless a column has several row groups.
pub(super) fn columns(worst: &[&SavedFilter]) -> Exhibit {
    let columns = grouped(
        worst
            .iter()
            .filter_map(|own| Some((own.column.as_ref()?, *own))),
    );
    if columns.values().all(|filters| filters.len() == 1) {
        return Exhibit::default();
    }
    let column = |heading, kind, entry: fn(&[&SavedFilter]) -> String| {
        Column::new(
            heading,
            kind,
            columns.values().map(|filters| entry(filters)),
        )
    };
    let table = vec![
        Column::new("column", Kind::Spec, columns.keys()),
        column("filters", Kind::Number, |all| count(all.len() as u64)),
        column("worst", Kind::Number, |all| rate(Some(all[0].rate))),
        column("mean", Kind::Number, |all| {
            rate(Some(
                all.iter().map(|own| own.rate).sum::<f64>() / all.len() as f64,
            ))
        }),
        column("items", Kind::Number, |all| {
            let items = all.iter().filter_map(|own| own.items);
            span(items, |items| number(items.round())).unwrap_or(ABSENT.into())
        }),
        column("total bytes", Kind::Number, |all| {
            number(all.iter().map(|own| own.bits as f64 / 8.0).sum())
        })
        .spare(),
        column("warnings", Kind::Words, |all| {
            let each = grouped(
                all.iter()
                    .flat_map(|own| &own.warnings)
                    .map(|own| (own.name(), ())),
            );
            join(
                each.iter()
                    .map(|(name, all)| format!("{} {name}", count(all.len() as u64))),
                ", ",
            )
        }),
    ];
    let limit = Limit::new(2 * MOST_SHOWN, "column", Depth::Tables);
    (Exhibit::new(Style::Plain, "By column, over all row groups", table)
        .headed()
        .trimmed())
    .limit(limit)
}

/// For a screen, on which a long path would leave no room.
pub(super) fn few_filters(worst: &[&SavedFilter]) -> Exhibit {
    let is_one_file = worst.iter().all(|own| own.file == worst[0].file);
    let name = |own: &&SavedFilter| match is_one_file {
        true => own.place.clone(),
        false => located(&path_end(&own.file), &own.place),
    };
    let names = Column::new("place", Kind::Spec, worst.iter().take(MOST_SHOWN).map(name));
    filters(worst, MOST_SHOWN, vec![names]).headed()
}

pub(super) fn many_filters(worst: &[&SavedFilter]) -> Exhibit {
    let kept = || worst.iter().take(MOST_KEPT);
    let names = vec![
        Column::new("file", Kind::Spec, kept().map(|own| &own.file)),
        Column::new("place", Kind::Spec, kept().map(|own| &own.place)),
        Column::new("format", Kind::Words, kept().map(|own| &own.format)),
    ];
    filters(worst, MOST_KEPT, names)
}

fn filters(worst: &[&SavedFilter], most: usize, mut table: Vec<Column>) -> Exhibit {
    let column = |heading, kind, entry: fn(&SavedFilter) -> String| {
        Column::new(
            heading,
            kind,
            worst.iter().take(most).map(|filter| entry(filter)),
        )
    };
    table.extend([
        column("rate", Kind::Number, |own| rate(Some(own.rate))),
        column("95% interval", Kind::Number, precision).spare(),
        column("fill^k", Kind::Number, |own| rate(Some(own.ideal_rate))).deep(Depth::Tables),
        column("items", Kind::Number, |own| {
            own.items
                .map_or(ABSENT.into(), |items| number(items.round()))
        })
        .spare(),
        column("counted", Kind::Number, |own| {
            own.stored_items.map_or(ABSENT.into(), count)
        })
        .deep(Depth::Tables),
        column("bytes", Kind::Number, |own| count(own.bits.div_ceil(8))).spare(),
        column("warnings", Kind::Words, |own| {
            join(own.warnings.iter().map(|own| own.name()), ", ")
        }),
    ]);
    let caption = if worst.len() > 1 {
        "Each filter, the worst first"
    } else {
        "The filter"
    };
    let mut table = Exhibit::new(Style::Plain, caption, table).trimmed();
    if worst.len() > most {
        let more = counted(worst.len() - most, "more filter");
        (table.remarks).push(format!("and {more}; `--json` and the CSV file have them all").into());
    }
    table
}

fn path_end(path: &str) -> String {
    match path.char_indices().rev().nth(LONGEST_PATH) {
        Some((before, first)) => format!("…{}", &path[before + first.len_utf8()..]),
        None => path.to_owned(),
    }
}

fn precision(filter: &SavedFilter) -> String {
    match filter.rate_high - filter.rate_low <= NEGLIGIBLE * filter.rate {
        true => String::new(),
        false => format!(
            "{} to {}",
            rate(Some(filter.rate_low)),
            rate(Some(filter.rate_high))
        ),
    }
}
