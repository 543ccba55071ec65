use clap::{Args, ValueEnum};
use filterduel_challenger::{Game, guard};
use filterduel_core::{Adversary, Design, Kind, Learner, MonotoneTest, Registry, Result, Spec};
use filterduel_engine::Declares;
use filterduel_report::printable;
use serde::Serialize;

use super::output::{Status, print};
use crate::catalogue::suite_names;

/// List the filters, adversaries, games, models and suites, with their parameters
#[derive(Args)]
#[command(after_help = "\
Examples:
  filterduel list
  filterduel list adversaries --json")]
pub(super) struct Command {
    /// List only these
    section: Option<Section>,
    /// Print the catalogue as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Section {
    Filters,
    Adversaries,
    Games,
    Tests,
    Models,
    Suites,
}

#[derive(Default, Serialize)]
struct Listed {
    name: String,
    summary: String,
    parameters: Vec<Parameter>,
    /// A filter's abilities, an adversary's access or a game's family.
    traits: Vec<String>,
    citation: Option<String>,
}

#[derive(Serialize)]
struct Parameter {
    name: String,
    default: Option<String>,
}

impl Command {
    pub(super) fn execute(self, registry: &Registry) -> Result<Status> {
        let all = Section::value_variants();
        let sections = self.section.as_ref().map_or(all, std::slice::from_ref);
        let (mut text, mut json) = (String::new(), serde_json::Map::new());
        for section in sections {
            let (name, listed) = section.list(registry)?;
            text += &format!("{name}:\n");
            text.extend(listed.iter().map(Listed::describe));
            text.push('\n');
            json.insert(name.to_owned(), serde_json::json!(listed));
        }
        let json = serde_json::Value::from(json);
        print(&if self.json {
            format!("{json:#}\n")
        } else {
            printable(&text)
        })?;
        Ok(Status::Done)
    }
}

impl Section {
    fn list(self, registry: &Registry) -> Result<(&'static str, Vec<Listed>)> {
        Ok(match self {
            Self::Filters => ("filters", declaring::<dyn Design>(registry)),
            Self::Adversaries => ("adversaries", declaring::<dyn Adversary>(registry)),
            Self::Games => ("games", declaring::<dyn Game>(registry)),
            Self::Tests => ("tests", plain::<dyn MonotoneTest>(registry)),
            Self::Models => ("models", plain::<dyn Learner>(registry)),
            Self::Suites => ("suites", suite_names().map(suite).collect::<Result<_>>()?),
        })
    }
}

fn plain<K: Kind + ?Sized>(registry: &Registry) -> Vec<Listed> {
    entries::<K>(registry, |_| Ok(Vec::new()))
}

fn declaring<K: Declares + Kind + ?Sized>(registry: &Registry) -> Vec<Listed> {
    entries::<K>(registry, |plugin| plugin.declares(registry))
}

fn entries<K: Kind + ?Sized>(
    registry: &Registry,
    traits: impl Fn(&K) -> Result<Vec<String>>,
) -> Vec<Listed> {
    let listed = registry.entries::<K>().map(|entry| {
        let parameters = entry.parameters().into_iter();
        let made = || registry.make::<K>(&Spec::named(entry.name()));
        Listed {
            name: entry.name().to_owned(),
            summary: entry.summary().to_owned(),
            parameters: parameters
                .map(|(name, default)| Parameter {
                    name: name.to_owned(),
                    default,
                })
                .collect(),
            // One that needs a parameter to work, as `process` does, has no traits to show.
            traits: match entry.is_only_when_named() {
                true => Vec::new(),
                false => guard(|| traits(&made()?.plugin)).unwrap_or_default(),
            },
            citation: entry.citation().map(str::to_owned),
        }
    });
    listed.collect()
}

fn suite(name: &str) -> Result<Listed> {
    Ok(Listed {
        name: name.to_owned(),
        summary: crate::suite(name)?.why().to_owned(),
        ..Listed::default()
    })
}

impl Listed {
    fn describe(&self) -> String {
        let parameter = |Parameter { name, default }: &Parameter| match default {
            Some(default) => format!("{name}: {default}"),
            None => name.clone(),
        };
        let mut text = format!("  {}", self.name);
        if !self.parameters.is_empty() {
            let parameters = Vec::from_iter(self.parameters.iter().map(parameter));
            text += &format!("({})", parameters.join(", "));
        }
        text += &format!("\n      {}\n", self.summary);
        if !self.traits.is_empty() {
            text += &format!("      [{}]\n", self.traits.join(", "));
        }
        if let Some(citation) = &self.citation {
            text += &format!("      From {citation}\n");
        }
        text
    }
}
