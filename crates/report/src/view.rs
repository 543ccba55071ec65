//! From results to a page: a module for each kind of outcome. None of them knows a format.

mod attacks;
mod audit;
pub(crate) mod explanation;
mod grid;
mod inspection;
mod invention;
mod ranking;
mod search;
mod suite;

use filterduel_results::{Outcome, Results};

use crate::page::{Drawing, Page};
use crate::parts::about::shard_warning;

pub(crate) fn view(results: &Results) -> Page {
    let mut page = match Outcome::of(results) {
        Outcome::Suite => suite::page(results),
        Outcome::Grid(group) => grid::page(results, group),
        Outcome::Ranking(threat) => ranking::page(results, threat),
        Outcome::Attacks(attacks) => attacks::page(results, attacks),
        Outcome::Search(search, winner) => search::page(results, search, winner),
        Outcome::Invention(search, pair) => invention::page(results, search, pair),
        Outcome::Audit(audit) => audit::page(results, audit),
        Outcome::Inspection(inspection) => inspection::page(inspection),
    };
    // A poster is seen without its page.
    for poster in &mut page.posters {
        if let Drawing::Table(table) = &mut poster.drawing {
            table.remarks.extend(shard_warning(results).map(Into::into));
        }
    }
    page
}
