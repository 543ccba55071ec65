//! Saved filters by column, and one by one. Each table takes them with the worst first.

use filterduel_results::SavedFilter;
use indexmap::IndexSet;

use crate::numbers::{ABSENT, count, number, rate, span};
use crate::page::{Column, Depth, Exhibit, Kind, Limit, Style};
use crate::text::{grouped, join};

const MOST_SHOWN: usize = 10;
/// A page holds no more. CSV and JSON have them all.
const MOST_KEPT: usize = 1000;
/// An interval that is narrower than this share of its rate is not shown.
const NEGLIGIBLE: f64 = 1e-3;

pub(super) fn whereabouts(filter: &SavedFilter) -> String {
    join(
        [&filter.file, &filter.place]
            .into_iter()
            .filter(|part| !part.is_empty()),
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

pub(super) fn filters(worst: &[&SavedFilter]) -> Exhibit {
    let kept = &worst[..worst.len().min(MOST_KEPT)];
    let column = |heading, kind, entry: fn(&SavedFilter) -> String| {
        Column::new(heading, kind, kept.iter().map(|filter| entry(filter)))
    };
    let files = IndexSet::<_>::from_iter(worst.iter().map(|filter| &filter.file));
    let is_one_of_many = files.len() == 1 && worst.len() > 1;
    let file = column("file", Kind::Spec, |own| own.file.clone());
    let table = vec![
        file.deep(if is_one_of_many {
            Depth::Tables
        } else {
            Depth::Summary
        }),
        column("place", Kind::Spec, |own| own.place.clone()),
        column("format", Kind::Words, |own| own.format.clone()).deep(Depth::Tables),
        column("rate", Kind::Number, |own| rate(Some(own.rate))),
        column("95% interval", Kind::Number, precision),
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
    ];
    let caption = if worst.len() > 1 {
        "Each filter, the worst first"
    } else {
        "The filter"
    };
    let mut table = Exhibit::new(Style::Plain, caption, table)
        .headed()
        .trimmed();
    if kept.len() < worst.len() {
        let all = count(worst.len() as u64);
        let remark = format!(
            "A page has the worst {} of {all}. CSV and JSON have them all.",
            count(MOST_KEPT as u64)
        );
        table.remarks.push(remark.into());
    }
    table.limit(Limit::new(MOST_SHOWN, "filter", Depth::Reference))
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
