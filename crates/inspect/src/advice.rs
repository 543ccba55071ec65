//! What a filter's warnings mean, and what to change in its writer's own words.

use std::cell::OnceCell;
use std::f64::consts::LN_2;

use filterduel_blocked::Shape;
use filterduel_results::{SavedFilter, Warning};

use crate::found::Filter;
use crate::writer::Writer;

/// The rate that is advised for split blocks of eight words where none is known.
const USUAL_RATE: f64 = 0.01;

pub(crate) struct Case<'a> {
    pub(crate) filter: &'a Filter,
    pub(crate) row: &'a SavedFilter,
    /// The items to size it for, which may be infinite.
    pub(crate) items: f64,
    /// The rate that it was judged by.
    pub(crate) assumed: f64,
    /// Whether more bits are set than the file's count of items explains.
    pub(crate) outruns_count: bool,
    /// Parquet stores no rate, so all its filters in a call are advised one `fpp`.
    pub(crate) parquet_fpp: &'a OnceCell<f64>,
}

pub(crate) fn advice(case: &Case) -> String {
    let Case { filter, row, .. } = case;
    let has = |warning| row.warnings.contains(&warning);
    let mut sentences = Vec::new();
    if has(Warning::Uneven) {
        sentences.push("Some parts of it are fuller than random keys would leave them.".to_owned());
    }
    if let Some(stored) = row.stored_items.filter(|_| case.outruns_count) {
        sentences.push(format!(
            "It has more bits set than the {stored} items that the file counts would set."
        ));
    }
    if !sentences.is_empty() {
        sentences.push(chosen_keys(filter.writer).to_owned());
    } else if filter.tables.iter().any(|table| table.reach < table.bits) {
        sentences.push(short_reach(filter.writer).to_owned());
    } else if has(Warning::Overfull) {
        sentences.push(overfull(case));
    } else if has(Warning::Oversized) && case.items == 0.0 {
        sentences.push("It holds nothing.".to_owned());
    } else if has(Warning::Oversized) {
        sentences.push(format!("If it is to grow no further, {}.", resize(case)));
    }
    if row.wanted.is_none() && (has(Warning::Overfull) || has(Warning::Oversized)) {
        let rate = rounded(case.assumed);
        sentences.push(format!(
            "The file states no rate, so it was judged by one of {rate}; --fpr gives yours."
        ));
    }
    sentences.join(" ")
}

fn overfull(case: &Case) -> String {
    let (row, resize) = (case.row, resize(case));
    let is_double = case.filter.writer.hashes_double();
    let holds = row
        .column
        .as_ref()
        .map_or("It holds", |_| "Its fullest row group holds");
    match row.items {
        _ if row.hashes == 0 => {
            format!("It has grown so often that its last layer accepts everything, so {resize}.")
        }
        _ if case.items.is_infinite() => {
            format!("Every bit is set. Count its distinct items as N, and {resize}.")
        }
        None => format!("Every bit is set. For all the values that the file counts, {resize}."),
        Some(_) if is_double && row.ideal_rate <= case.assumed => format!(
            "It is too small for its double hashing to reach the rate. Reserve more than it \
             holds: {resize}."
        ),
        Some(_) => format!(
            "{holds} about {} distinct items, so {resize}.",
            rounded(case.items)
        ),
    }
}

fn resize(case: &Case) -> String {
    let (row, writer) = (case.row, case.filter.writer);
    let designed = match writer.hashes_double() {
        true => 0.5f64.powi(row.hashes.min(60) as i32),
        false => USUAL_RATE.powi(row.hashes as i32 / 8),
    };
    let rate = row.wanted.unwrap_or(designed);
    // A tenth more covers the estimate's error.
    let roomy = 1.1 * case.items.max(1.0);
    let items = roomy.max(writer.fewest_bits(roomy, rate) * LN_2 / -rate.log2());
    let items = if items.is_finite() {
        format!("{:.0}", rounded_up(items))
    } else {
        "N".to_owned()
    };
    let column = row.column.as_deref().unwrap_or_default();
    if writer.hashes_double() || writer == Writer::KeyedBlocked {
        let rate = row
            .wanted
            .map_or_else(|| rounded(rate), |rate| rate.to_string());
        return writer.sized(column, &items, &rate);
    }
    let fpp = case.parquet_fpp.get_or_init(|| fpp_for(rate));
    let sized = writer.sized(column, &items, &rounded(*fpp));
    format!(
        "{sized}. Asking for less than {rate} allows for the blocks, which Parquet's writers ignore"
    )
}

/// What to ask of a Parquet writer to get this rate. They take it to be fill^8, but the items in
/// a block vary. Its blocks are those of `keyed_blocked` with eight words.
fn fpp_for(rate: f64) -> f64 {
    const BLOCKS: usize = 1 << 24;
    let shape = Shape::new(BLOCKS, false).expect("a filter may have this many blocks");
    let real = |mean: f64| shape.expected_rate((mean * BLOCKS as f64).ceil() as usize);
    let mut means = std::iter::successors(Some(200.0), |mean| Some(mean / 1.05)).take(500);
    // The margin covers what one filter differs from the mean, and the rounding.
    let mean = means.find(|mean| real(*mean) <= 0.85 * rate).unwrap_or(0.0);
    (-(-mean / 32.0).exp_m1()).powi(8)
}

fn chosen_keys(writer: Writer) -> &'static str {
    match writer {
        Writer::KeyedBlocked => {
            "That is a sign of keys chosen by someone who has its secret. Build it again under a new one."
        }
        _ => {
            "That is a sign of chosen keys, or of keys that were split up by the filter's own hash. \
             Find where they came from, and pass every key through a hash with a secret first."
        }
    }
}

fn short_reach(writer: Writer) -> &'static str {
    match writer {
        Writer::Spark => {
            "Version 1 reaches only its first 2^31 bits. Build it again with a Spark that writes version 2."
        }
        _ => {
            "Its strategy, MURMUR128_MITZ_32, reaches only its first 2^31 bits. Build it again with a current Guava."
        }
    }
}

/// A whole number of two digits and zeros.
fn rounded_up(value: f64) -> f64 {
    let unit = 10f64.powf(value.log10().floor() - 1.0).max(1.0);
    (value / unit).ceil() * unit
}

/// To two digits, in a form that every language reads.
fn rounded(value: f64) -> String {
    match format!("{value:.1e}").parse::<f64>().unwrap_or(value) {
        tiny if tiny < 1e-4 && tiny > 0.0 => format!("{tiny:e}"),
        value => value.to_string(),
    }
}
