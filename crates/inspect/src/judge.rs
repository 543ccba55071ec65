//! Gives each filter its row and its warnings.

use std::cell::OnceCell;
use std::collections::HashMap;

use filterduel_results::{Layer, SavedFilter, Warning};

use crate::advice::{Case, advice};
use crate::found::Filter;
use crate::table::{Table, ln_mean};
use crate::writer::Writer;

/// The chance of any false `uneven` in one call.
pub(crate) const FALSE_ALARMS: f64 = 1e-3;
/// A filter is overfull above this multiple of its rate, as `held` rules out the same.
const MARGIN: f64 = 1.5;
/// A filter is oversized where one of this many times fewer bits would do.
const SLACK: f64 = 4.0;
/// The rates that split blocks of eight words are taken to be for where nobody says: from a strict choice, to
/// the laxest default of Parquet's writers.
const USUAL_RATES: [f64; 2] = [1e-4, 0.05];
/// A smaller table would save too little to be worth a warning.
const FEWEST_BITS: f64 = 1024.0;
/// How many of the worst filters keep their fill for a plot.
const PLOTTED: usize = 3;

pub(crate) struct File {
    pub(crate) name: String,
    pub(crate) format: &'static str,
    pub(crate) filters: Vec<Filter>,
}

pub(crate) fn rows(files: &[File], fpr: Option<f64>) -> Vec<SavedFilter> {
    let all = || files.iter().flat_map(|file| &file.filters);
    let threshold = (all().count() as f64 / FALSE_ALARMS).ln();
    let (mut rows, parquet_fpp) = (Vec::new(), OnceCell::new());
    for file in files {
        let most = most_by_column(&file.filters);
        for filter in &file.filters {
            let items = most
                .get(&filter.column)
                .copied()
                .unwrap_or_else(|| load(filter));
            let mut row = measured(file, filter);
            row.wanted = fpr.or(filter.stored_rate);
            let (strict, lax) = row
                .wanted
                .map_or_else(|| assumed(filter), |rate| (rate, rate));
            let tests = Vec::from_iter(filter.tables.iter().map(|table| table.unevenness));
            let is_uneven = ln_mean(&tests) >= threshold;
            let is_oversized = !is_uneven && is_oversized(filter, items, strict);
            let warnings = [
                (row.rate > MARGIN * lax).then_some(Warning::Overfull),
                is_uneven.then_some(Warning::Uneven),
                is_oversized.then_some(Warning::Oversized),
            ];
            row.warnings = warnings.into_iter().flatten().collect();
            row.advice = advice(&Case {
                filter,
                row: &row,
                items,
                assumed: if is_oversized { strict } else { lax },
                outruns_count: outruns_count(filter),
                parquet_fpp: &parquet_fpp,
            });
            rows.push(row);
        }
    }
    keep_fills(&mut rows, all());
    rows
}

fn measured(file: &File, filter: &Filter) -> SavedFilter {
    let mut row = SavedFilter::default();
    (row.file, row.format) = (file.name.clone(), file.format.to_owned());
    (row.place, row.column) = (filter.place.clone(), filter.column.clone());
    (row.bits, row.bits_set) = (
        filter.sum(|table| table.bits),
        filter.sum(|table| table.set),
    );
    row.hashes = filter.tables.last().map_or(0, |table| table.hashes);
    let rate = filter.rate();
    (row.rate, row.rate_low, row.rate_high) = (rate.value, rate.low, rate.high);
    row.ideal_rate = filter.any(Table::ideal_rate);
    (row.items, row.stored_items) = (filter.items(), filter.stored_items);
    if filter.tables.len() > 1 {
        row.layers = filter.tables.iter().map(layer).collect();
    }
    row
}

fn layer(table: &Table) -> Layer {
    let mut layer = Layer::default();
    (layer.bits, layer.hashes, layer.bits_set) = (table.bits, table.hashes, table.set);
    (layer.rate, layer.ideal_rate, layer.items) =
        (table.rate.value, table.ideal_rate(), table.items());
    layer
}

/// The items to size a filter for. Of a full one, only a count can tell, and otherwise it is infinite.
fn load(filter: &Filter) -> f64 {
    let stored = filter.stored_items.map(|items| items as f64);
    filter.items().or(stored).unwrap_or(f64::INFINITY)
}

/// A column has one setting for all its row groups, so the fullest of them decides its size.
fn most_by_column(filters: &[Filter]) -> HashMap<&Option<String>, f64> {
    let mut most = HashMap::new();
    for filter in filters.iter().filter(|filter| filter.column.is_some()) {
        let known = most.entry(&filter.column).or_insert(0.0);
        *known = load(filter).max(*known);
    }
    most
}

/// The strictest and the laxest rate that a filter may have been sized for.
fn assumed(filter: &Filter) -> (f64, f64) {
    // Without blocks, a library chooses the hashes to suit the rate, to a whole number.
    let hashes = f64::from(filter.tables[0].hashes.min(60));
    match filter.writer.hashes_double() {
        true => (
            0.5f64.powf(hashes + 0.5),
            0.5f64.powf(hashes - 1.0).min(0.6),
        ),
        false => USUAL_RATES.map(|rate| rate.powf(hashes / 8.0)).into(),
    }
}

fn is_oversized(filter: &Filter, items: f64, rate: f64) -> bool {
    let [table] = &filter.tables[..] else {
        return false;
    };
    let hashes = f64::from(table.hashes);
    let needed = -hashes * items / (-rate.powf(1.0 / hashes)).ln_1p();
    let needed = needed
        .max(filter.writer.fewest_bits(items, rate))
        .max(FEWEST_BITS);
    SLACK * needed <= table.bits as f64 && table.rate.value <= rate
}

/// Whether more bits are set than the items that the file counts could set by chance.
fn outruns_count(filter: &Filter) -> bool {
    let (Some(stored), Some(fullest)) = (filter.stored_items, fullest(filter)) else {
        return false;
    };
    // Redis does not count an insert that read present already.
    let counted = match filter.writer {
        Writer::Redis { .. } => 1.0 - fullest.ideal_rate(),
        _ => 1.0,
    };
    // Six standard deviations fewer bits, as if all of an item's bits rose and fell together.
    let fewest = |table: &Table| {
        let (bits, hashes, fill) = (table.bits as f64, f64::from(table.hashes), table.fill());
        let doubt = 6.0 * (hashes * fill * (1.0 - fill) / bits).sqrt() + 36.0 * hashes / bits;
        -bits / hashes * (doubt - fill).min(0.0).ln_1p()
    };
    counted * filter.tables.iter().map(fewest).sum::<f64>() > stored as f64
}

fn fullest(filter: &Filter) -> Option<&Table> {
    (filter.tables.iter()).max_by(|a, b| a.rate.value.total_cmp(&b.rate.value))
}

fn keep_fills<'a>(rows: &mut [SavedFilter], filters: impl Iterator<Item = &'a Filter>) {
    let mut both = Vec::from_iter(rows.iter_mut().zip(filters));
    both.sort_by(|(a, _), (b, _)| b.rate.total_cmp(&a.rate));
    both.sort_by_key(|(row, _)| !row.warnings.contains(&Warning::Uneven));
    for (row, filter) in both.into_iter().take(PLOTTED) {
        row.fill = fullest(filter).map_or_else(Vec::new, |table| table.stretches.clone());
    }
}
