//! SVG figures. Each lies on a white card of its own, so it reads the same on any page.

mod axis;
mod budgets;
mod canvas;
mod curves;
mod lines;
mod memory;
mod podium;
mod sweep;

use std::collections::HashSet;

use filterduel_results::Results;

use crate::listing::{groups, members};
use crate::ranking::rankings;
use crate::text::tamed;

const LONGEST_FILE_STEM: usize = 60;

/// One picture.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Figure {
    /// A plain name, distinct within the run, such as `ranking-static.svg`.
    pub file_name: String,
    /// What it shows, in words.
    pub title: String,
    /// The whole SVG document.
    pub svg: String,
    pub(crate) subject: Subject,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    Ranking,
    /// Memory against resilience in the ranking with this subject.
    Memory(String),
    /// The group with this index among those that reports show.
    Group(usize),
    /// Rates against budgets, in a ranking of attacks.
    Budgets,
}

/// Each ranking, each ranking's memory against resilience, then each group's curves.
pub fn figures(results: &Results) -> Vec<Figure> {
    let results = &tamed(results);
    let (mut figures, mut taken) = (Vec::new(), HashSet::new());
    let mut add = |name: String, subject, title, svg| {
        let file_name = file_name(&name, &mut taken);
        figures.push(Figure {
            file_name,
            title,
            svg,
            subject,
        });
    };
    let rankings = rankings(results);
    for ranking in &rankings {
        let (title, svg) = (ranking.title(), podium::draw(ranking));
        add(
            format!("ranking {}", ranking.family.unwrap_or_default()),
            Subject::Ranking,
            title,
            svg,
        );
    }
    for ranking in &rankings {
        let title = format!("{}: memory against resilience", ranking.subject);
        if let Some(svg) = memory::draw(&title, ranking) {
            add(
                format!("memory {}", ranking.family.unwrap_or_default()),
                Subject::Memory(ranking.subject.clone()),
                title,
                svg,
            );
        }
    }
    for (title, plot) in budgets::plots(results) {
        let svg = lines::draw(&title, &plot);
        add(
            format!("cost {title}"),
            Subject::Budgets,
            format!("{title}: rate against budget"),
            svg,
        );
    }
    for (index, group) in groups(results).iter().enumerate() {
        for (kind, plot) in sweep::plots(group, &members(results, group)) {
            let title = format!("{}: {} against {}", group.title, plot.y_label, plot.x_label);
            add(
                format!("{kind} {}", group.title),
                Subject::Group(index),
                title,
                lines::draw(&group.title, &plot),
            );
        }
    }
    figures
}

/// Letters, digits and hyphens only, since the words come from the results.
fn file_name(words: &str, taken: &mut HashSet<String>) -> String {
    let words = words
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty());
    let mut stem = words.collect::<Vec<_>>().join("-").to_lowercase();
    stem.truncate(LONGEST_FILE_STEM);
    let stem = stem.trim_end_matches('-');
    let (mut name, mut copy) = (format!("{stem}.svg"), 1);
    while !taken.insert(name.clone()) {
        copy += 1;
        name = format!("{stem}-{copy}.svg");
    }
    name
}
