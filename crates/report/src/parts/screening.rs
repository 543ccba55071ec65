//! What any search says of the candidates that it tried before the cells that it judged.

use filterduel_results::reading::name;
use filterduel_results::{Candidate, Cell, Results, Search, Verdict};

use super::remedy::remedy;
use super::{about, glossary};
use crate::numbers::{count, counted, rate};
use crate::page::{
    Block, Column, Depth, Exhibit, Kind, Limit, List, Look, Section, Style, paragraph,
};
use crate::text::grouped;

pub(crate) const REPEAT: &str = "To repeat this verdict";
const CANDIDATES: Limit = Limit::new(8, "candidate", Depth::Reference);
const FAILURES: Limit = Limit::new(20, "candidate", Depth::Tables);
const METHOD: &str = "The candidates shared the trials, and the weakest dropped out in turn. A few \
    trials rule nothing out, so none of these has a verdict.";

pub(crate) fn title(judged: &Cell) -> String {
    format!("Search for an attack on {}", judged.filter)
}

/// The lead, what had no fair try, and the remedy.
pub(crate) fn conclusion(results: &Results, search: &Search, lead: &str) -> Section {
    let line = |one: &Candidate, what: &str| format!("{} in {}: {what}", one.adversary, one.game);
    let failed = (search.failures()).filter_map(|one| Some(line(one, one.error.as_ref()?)));
    let starved = untried(results, search).into_iter();
    let starved = starved.filter_map(|c| Some((name(&c.adversary), line(c, c.starved.as_ref()?))));
    // Of each adversary, the candidate that lasted longest.
    let starved = List::of(grouped(starved).values().map(|all| format!("{}.", all[0])));
    let failed = List::of(failed).limit(FAILURES);
    let broken = (results.cells.iter()).find(|cell| cell.verdict == Verdict::Broken);
    let remedy = broken.map(|cell| Block::Labelled("", "Usual remedy".into(), remedy(cell).into()));
    about::conclusion(results, lead)
        .with(Section::new(Look::Caveat, "Not tried, since they failed").with(failed))
        .with(Section::new(Look::Caveat, "Not ruled out, since they were starved").with(starved))
        .with_all(remedy)
}

/// The candidates that had no fair try, where no attack was shown to break the filter.
pub(crate) fn untried<'a>(results: &Results, search: &'a Search) -> Vec<&'a Candidate> {
    let is_open = results.count(Verdict::Broken) == 0;
    let is_untried = |one: &&Candidate| is_open && (one.starved.is_some() || one.error.is_some());
    search.candidates.iter().filter(is_untried).collect()
}

pub(crate) fn candidates(results: &Results, search: &Search) -> Option<Section> {
    let all = Some(&search.candidates).filter(|all| !all.is_empty())?;
    let column = |heading, kind, entry: fn(&Candidate) -> String| {
        Column::new(heading, kind, all.iter().map(entry))
    };
    let columns = vec![
        column("adversary", Kind::Spec, |c| c.adversary.clone()),
        column("game", Kind::Spec, |c| c.game.clone()),
        column("access", Kind::Words, |c| c.access.to_string()),
        column("trials", Kind::Number, |c| count(c.trials)),
        column("promise", Kind::Number, |c| rate(c.promise)),
        column("rate", Kind::Number, |c| rate(c.rate)),
    ];
    let (candidates, trials) = (counted(all.len(), "candidate"), count(search.trials()));
    let screened = format!("Screened {candidates} in {trials} trials.");
    let caption = format!("{screened} These lasted longest; being picked flatters their rates.");
    let table = Exhibit::new(Style::Plain, &caption, columns);
    let attacks = all.iter().map(|one| (&one.adversary, &one.game));
    let fold = Section::new(Look::Fold { is_open: true }, &screened)
        .note("From the winner to the first one dropped; being picked flatters a rate.")
        .with(table.trimmed().limit(CANDIDATES))
        .with(glossary::attacks(results, attacks));
    let section = Section::chapter("screened", "What else was tried").workings();
    Some(section.deep(Depth::Tables, paragraph(METHOD)).with(fold))
}
