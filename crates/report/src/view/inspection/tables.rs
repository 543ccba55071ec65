//! Saved filters by column, and one by one. Each table takes them with the worst first.

use filterduel_results::SavedFilter;

use crate::numbers::{ABSENT, count, number, rate, span};
use crate::page::{Column, Depth, Exhibit, Kind, Limit, Style};
use crate::text::{grouped, join};

const MOST_SHOWN: usize = 10;
const LONGEST_PATH: usize = 28;
/// A page holds no more. CSV and JSON have them all.
const MOST_KEPT: usize = 1000;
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
        column("total size", Kind::Number, |all| {
            size(all.iter().map(|own| own.bits as f64).sum())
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
    let name = |own: &SavedFilter| match is_one_file {
        true => own.place.clone(),
        false => located(&path_end(&own.file), &own.place),
    };
    let names = Column::new("place", Kind::Spec, worst.iter().map(|own| name(own)));
    filters(worst, vec![names])
        .headed()
        .limit(Limit::new(MOST_SHOWN, "filter", Depth::Tables))
}

pub(super) fn many_filters(worst: &[&SavedFilter]) -> Exhibit {
    let kept = &worst[..worst.len().min(MOST_KEPT)];
    let names = vec![
        Column::new("file", Kind::Spec, kept.iter().map(|own| &own.file)),
        Column::new("place", Kind::Spec, kept.iter().map(|own| &own.place)),
        Column::new("format", Kind::Words, kept.iter().map(|own| &own.format)),
    ];
    let mut table = filters(kept, names);
    if kept.len() < worst.len() {
        let [kept, all] = [kept, worst].map(|filters| count(filters.len() as u64));
        let remark = format!("These are the worst {kept} of {all}. CSV and JSON have them all.");
        table.remarks.push(remark.into());
    }
    table.limit(Limit::new(5 * MOST_SHOWN, "filter", Depth::Reference))
}

fn filters(worst: &[&SavedFilter], mut table: Vec<Column>) -> Exhibit {
    let column = |heading, kind, entry: fn(&SavedFilter) -> String| {
        Column::new(heading, kind, worst.iter().map(|filter| entry(filter)))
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
        column("size", Kind::Number, |own| size(own.bits as f64)).spare(),
        column("warnings", Kind::Words, |own| {
            join(own.warnings.iter().map(|own| own.name()), ", ")
        }),
    ]);
    let caption = if worst.len() > 1 {
        "Each filter, the worst first"
    } else {
        "The filter"
    };
    Exhibit::new(Style::Plain, caption, table).trimmed()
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

fn size(bits: f64) -> String {
    match bits / 8.0 {
        bytes @ ..1e3 => format!("{bytes:.0} B"),
        bytes @ ..1e6 => format!("{:.1} kB", bytes / 1e3),
        bytes @ ..1e9 => format!("{:.1} MB", bytes / 1e6),
        bytes => format!("{:.1} GB", bytes / 1e9),
    }
}
