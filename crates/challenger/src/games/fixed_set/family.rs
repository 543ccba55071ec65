//! What the five games share: their family and their terms.

use filterduel_core::Result;
use filterduel_stats::Metric;

use crate::{Board, Matchup, Terms};

pub(crate) const FAMILY: &str = "static";

/// The filter's own promise, judged by the metric that suits this many queries.
pub(crate) fn terms(
    matchup: &Matchup,
    metric: impl FnOnce(u64) -> Result<Metric>,
) -> Result<Terms> {
    let queries = Board::queries(matchup)?;
    let mut terms = Terms::new(metric(queries)?, matchup.promise());
    terms.queries = Some(queries);
    Ok(terms)
}
