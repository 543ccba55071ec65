//! The table of `rank` for stream filters.

use filterduel_results::{Part, Results, StreamStanding};

use crate::numbers::{ABSENT, rate};
use crate::table::{Column, Kind, Section, Table};
use crate::text::name;

const KEY: &str = "Each kind of error has its rate on ordinary traffic, then the highest that any \
    adversary reached, and which one did. Lower is better.";
const DOUBTFUL: &str =
    " ? Unsettled: an attack was untried or thinly played, so the rate may be higher.";

/// `None` where no stream filter was ranked.
pub(super) fn section(results: &Results) -> Option<Section> {
    let standings = &results.stream_ranking;
    let rows: Vec<_> = standings.chunk_by(|a, b| a.filter == b.filter).collect();
    let filters = rows.iter().map(|row| row[0].filter.clone());
    let mut columns = vec![Column::new("filter", Kind::Spec, filters)];
    let mut size = None;
    for group in results.groups.iter().filter(|_| !rows.is_empty()) {
        let Some(Part::Stream { error }) = &group.part else {
            continue;
        };
        size = Some(&group.why);
        let column = |heading: &str, kind, text: &dyn Fn(&StreamStanding) -> String| {
            let entries = (rows.iter()).map(|row| row.iter().find(|entry| entry.error == *error));
            let entries = entries.map(|entry| entry.map_or(ABSENT.to_owned(), text));
            Column::new(heading, kind, entries)
        };
        let honest = format!("{}s", error.replacen('_', "\n", 1));
        let attacked = |entry: &StreamStanding| {
            rate(Some(entry.attacked)) + if entry.settled { "" } else { "?" }
        };
        // The largest of several equal rates is mere noise, and names no attack.
        let attacker = |entry: &StreamStanding| {
            let cell = &results.cells[entry.cell];
            match cell.low > entry.honest {
                true => name(&cell.adversary).to_owned(),
                false => ABSENT.to_owned(),
            }
        };
        columns.extend([
            column(&honest, Kind::Number, &|entry| rate(entry.honest)),
            column("under\nattack", Kind::Number, &attacked),
            column("by", Kind::Words, &attacker),
        ]);
    }
    let is_settled = standings.iter().all(|entry| entry.settled);
    Some(Section {
        title: format!("Stream filters: {}", size?),
        table: Table::new(columns),
        key: KEY.to_owned() + if is_settled { "" } else { DOUBTFUL },
    })
}
