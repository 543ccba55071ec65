//! Groups of cells, in words.

use std::hash::Hash;

use filterduel_report::{number, rate};
use indexmap::{IndexMap, IndexSet};

use crate::played::Played;

/// Such as `capacity 10 to 500 and rate 1.00%`.
pub(crate) fn sizes(cells: &[&Played]) -> String {
    let capacities = range(cells.iter().map(|played| played.capacity() as f64), number);
    let rates = range(cells.iter().map(|played| played.cell.fpr), percent);
    format!("capacity {capacities} and rate {rates}")
}

pub(crate) fn percent(share: f64) -> String {
    rate(Some(share))
}

/// Each value once, in the order that they first appear.
pub(crate) fn distinct<T: Hash + Eq>(values: impl IntoIterator<Item = T>) -> Vec<T> {
    Vec::from_iter(IndexSet::<T>::from_iter(values))
}

/// The cells with each key, in the order that the keys first appear. Those with none are left out.
pub(crate) fn groups<'a, K: Hash + Eq>(
    cells: impl IntoIterator<Item = &'a Played>,
    key: impl Fn(&'a Played) -> Option<K>,
) -> IndexMap<K, Vec<&'a Played>> {
    let mut groups = IndexMap::<K, Vec<_>>::new();
    for (key, played) in cells.into_iter().filter_map(|p| Some((key(p)?, p))) {
        groups.entry(key).or_default().push(played);
    }
    groups
}

/// Such as `10 to 500`, or the one value.
pub(crate) fn range(values: impl Iterator<Item = f64>, write: impl Fn(f64) -> String) -> String {
    let widen = |(least, most): (f64, f64), value: f64| (least.min(value), most.max(value));
    match values.fold((f64::INFINITY, 0.0), widen) {
        (least, most) if least == most => write(least),
        (least, most) => format!("{} to {}", write(least), write(most)),
    }
}
