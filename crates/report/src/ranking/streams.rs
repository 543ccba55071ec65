//! The table of `rank` for stream filters.

use filterduel_results::reading::name;
use filterduel_results::{Part, Results, StreamStanding};

use crate::numbers::{ABSENT, rate};
use crate::page::{Column, Entry, Exhibit, Kind, Section, Style};
use crate::parts::glossary;

const KEY: &str = "FP and FN are false positives and false negatives. Each has its rate on ordinary \
    traffic, then the highest that any adversary reached, and which one did. Lower is better.";
const DOUBTFUL: &str =
    " ? Unsettled: an attack was untried or thinly played, so the rate may be higher.";

/// `None` where no stream filter was ranked.
pub(crate) fn block(results: &Results) -> Option<Section> {
    let standings = &results.stream_ranking;
    let rows: Vec<_> = standings.chunk_by(|a, b| a.filter == b.filter).collect();
    let filters = rows.iter().map(|row| &row[0].filter);
    let mut columns = vec![Column::new("filter", Kind::Spec, filters)];
    let mut size = None;
    for group in results.groups.iter().filter(|_| !rows.is_empty()) {
        let Some(Part::Stream { error }) = &group.part else {
            continue;
        };
        size = Some(&group.why);
        let column = |heading: &str, kind, entry: &dyn Fn(&StreamStanding) -> Entry| {
            let own = (rows.iter()).map(|row| row.iter().find(|own| own.error == *error));
            let entries = own.map(|own| own.map_or(ABSENT.into(), entry));
            Column::new(heading, kind, entries)
        };
        // Such as `FP`, since the words would take the room of the names.
        let initials = error.split('_').filter_map(|word| word.chars().next());
        let initials = String::from_iter(initials).to_uppercase();
        let attacked = |own: &StreamStanding| {
            let mark = if own.settled { "" } else { "?" };
            Entry::from(rate(Some(own.attacked)) + mark).unsettled(!own.settled)
        };
        // The largest of several equal rates is mere noise, and names no attack.
        let attacker = |own: &StreamStanding| match &results.cells[own.cell] {
            cell if cell.low > own.honest => name(&cell.adversary).into(),
            _ => ABSENT.into(),
        };
        columns.extend([
            column(&format!("honest {initials}"), Kind::Number, &|own| {
                rate(own.honest).into()
            }),
            column(&format!("worst {initials}"), Kind::Number, &attacked),
            column("by", Kind::Words, &attacker),
        ]);
    }
    let is_settled = standings.iter().all(|own| own.settled);
    let key = KEY.to_owned() + if is_settled { "" } else { DOUBTFUL };
    let caption = format!("Stream filters: {}", size?);
    let table = Exhibit::new(Style::Listing, &caption, columns).trimmed();
    let cells = standings.iter().map(|own| &results.cells[own.cell]);
    let section = Section::default().with(table.headed().key(&key));
    Some(section.with(glossary::players(results, cells)))
}
