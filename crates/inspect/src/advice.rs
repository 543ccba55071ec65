//! What a filter's warnings mean, and what to change in its writer's own words.

use filterduel_results::{SavedFilter, Warning};

use crate::found::{Filter, Writer};

/// The rate that is advised where none is known.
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
    } else if has(Warning::Oversized) {
        sentences.push(format!(
            "If it is to grow no further, {}.",
            resize(case, case.items)
        ));
    }
    if row.wanted.is_none() && (has(Warning::Overfull) || has(Warning::Oversized)) {
        let rate = rounded(case.assumed);
        sentences.push(format!(
            "The file states no rate, so it was judged by {rate}; --fpr gives yours."
        ));
    }
    sentences.join(" ")
}

fn overfull(case: &Case) -> String {
    let Case {
        row,
        items,
        assumed,
        ..
    } = *case;
    let is_double = case.filter.writer.hashes_double();
    if is_double && row.rate > 1.5 * row.ideal_rate && row.ideal_rate <= 1.5 * assumed {
        // The excess falls with the square of the size.
        let capacity = row.bits as f64 * 2f64.ln() / f64::from(row.hashes);
        let resize = resize(case, 2.0 * capacity * (row.rate / assumed).sqrt());
        return format!(
            "It is too small for its double hashing to reach that rate, so reserve more than it holds: {resize}."
        );
    }
    let (resize, whose) = (
        resize(case, items),
        row.column
            .as_ref()
            .map_or("It", |_| "The fullest row group"),
    );
    match row.items {
        _ if items.is_infinite() => {
            format!(
                "Every bit is set, so it filters nothing. Count its distinct items as N, and {resize}."
            )
        }
        None => format!(
            "Every bit is set, so it filters nothing. For all the values that the file counts, {resize}."
        ),
        Some(_) => format!(
            "{whose} holds about {} distinct items, so {resize}.",
            rounded(items)
        ),
    }
}

fn resize(case: &Case, items: f64) -> String {
    // A tenth more covers the estimate's error, and what blocks add to the rate.
    let items = match items.is_finite() {
        true => format!("{:.0}", rounded_up(1.1 * items.max(1.0))),
        false => "N".to_owned(),
    };
    let designed = match case.filter.writer.hashes_double() {
        true => 0.5f64.powi(case.row.hashes.min(60) as i32),
        false => USUAL_RATE,
    };
    let rate = case
        .row
        .wanted
        .map_or_else(|| rounded(designed), |rate| rate.to_string());
    let column = case.row.column.as_deref().unwrap_or_default();
    match case.filter.writer {
        Writer::Pyarrow => {
            format!(
                "write it with bloom_filter_options={{{column:?}: {{\"ndv\": {items}, \"fpp\": {rate}}}}}"
            )
        }
        Writer::ParquetJava => format!(
            "set parquet.bloom.filter.expected.ndv#{column}={items} and \
             parquet.bloom.filter.fpp#{column}={rate}, and see that parquet.bloom.filter.max.bytes, \
             by default 1 MB, allows that size"
        ),
        Writer::ParquetRs => format!(
            "give set_column_bloom_filter_max_ndv {items} (before version 59, \
             set_column_bloom_filter_ndv) and set_column_bloom_filter_fpp {rate}"
        ),
        Writer::DuckDb => format!(
            "copy it with BLOOM_FILTER_FALSE_POSITIVE_RATIO {rate}, by which DuckDB sizes each filter"
        ),
        Writer::OtherParquet => format!("give its writer an ndv of {items} and an fpp of {rate}"),
        Writer::Guava => format!(
            "build it with BloomFilter.create(funnel, {items}, {rate}), which are expectedInsertions and fpp"
        ),
        Writer::Spark => format!(
            "build it with expectedNumItems {items} and fpp {rate}, in BloomFilter.create or stat.bloomFilter"
        ),
        Writer::DataSketches => format!(
            "build it with BloomFilterBuilder.createByAccuracy({items}, {rate}), or create_by_accuracy in C++"
        ),
        Writer::Redis { grows } => {
            let fixed = if grows { "" } else { " NONSCALING" };
            format!("add its items to a new key, made with BF.RESERVE key {rate} {items}{fixed}")
        }
        Writer::KeyedBlocked => format!("build it with KeyedBlocked::new({items}, {rate})"),
    }
}

fn chosen_keys(writer: Writer) -> &'static str {
    match writer {
        Writer::KeyedBlocked => {
            "That is a sign of keys chosen by someone who has its secret. Build it again under a new one."
        }
        _ => {
            "That is a sign of chosen keys, which a larger filter does not stop. Find where they came \
             from, and pass every key through a hash with a secret first."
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
