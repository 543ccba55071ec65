//! Finds each cell's counterpart in the other run.

use filterduel_results::{Cell, Results};
use indexmap::IndexMap;

type Pair<'a> = (Option<&'a Cell>, Option<&'a Cell>);
type Likeness<'a> = &'a dyn Fn(&Cell, &Cell) -> bool;

/// The two filters, if each run has one and they differ.
pub(super) fn rival_filters(before: &Results, after: &Results) -> Option<[String; 2]> {
    let only = |results: &Results| {
        let mut filters = results.cells.iter().map(|cell| cell.identity()[0]);
        let first = filters.next()?;
        filters
            .all(|filter| filter == first)
            .then(|| first.to_owned())
    };
    Some([only(before)?, only(after)?]).filter(|[before, after]| before != after)
}

/// Every cell of both runs, once.
pub(super) fn pairs<'a>(
    before: &'a Results,
    after: &'a Results,
    any_filter: bool,
) -> Vec<Pair<'a>> {
    let mut alike = IndexMap::<_, [Vec<&Cell>; 2]>::new();
    for (side, results) in [before, after].into_iter().enumerate() {
        for cell in &results.cells {
            let [filter, adversary, game] = cell.identity();
            let key = (
                (!any_filter).then_some(filter),
                adversary,
                game,
                cell.n,
                cell.fpr.to_bits(),
                cell.queries,
            );
            alike.entry(key).or_default()[side].push(cell);
        }
    }
    alike.into_values().flat_map(pair_up).collect()
}

/// Cells of one size may still differ in a lesser setting, as in a sweep over `offline`.
fn pair_up([mut before, mut after]: [Vec<&Cell>; 2]) -> Vec<Pair<'_>> {
    if let ([before], [after]) = (&before[..], &after[..]) {
        return vec![(Some(*before), Some(*after))];
    }
    let standard = |cell: &Cell| {
        (
            cell.offline,
            cell.tolerance,
            cell.margin,
            cell.max_trials.unwrap_or(cell.trials),
        )
    };
    let likenesses: [Likeness; 3] = [
        &|a, b| standard(a) == standard(b),
        &|a, b| a.offline == b.offline,
        // A cell that was not played has no budget on record.
        &|a, b| a.trials == 0 || b.trials == 0,
    ];
    let mut pairs = Vec::new();
    for is_like in likenesses {
        before.retain(|old| {
            let found = after.iter().position(|new| is_like(old, new));
            pairs.extend(found.map(|index| (Some(*old), Some(after.remove(index)))));
            found.is_none()
        });
    }
    pairs.extend(before.into_iter().map(|old| (Some(old), None)));
    pairs.extend(after.into_iter().map(|new| (None, Some(new))));
    pairs
}
