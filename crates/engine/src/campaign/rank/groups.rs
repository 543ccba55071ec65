//! Spells a ranking out as the groups of a suite.

use std::f64::consts::LN_2;

use filterduel_challenger::Settings;
use filterduel_core::{Error, Item, Registry, Result, Spec};
use filterduel_keys::KeyFile;
use filterduel_results::Part;

use super::Rank;
use super::budgets::Scale;
use super::field::Field;
use super::threats::{Roster, Threat};
use crate::plan::select::Catalogue;
use crate::suite::{Group, Placed, Ranked};
use crate::{Options, Suite};

impl Rank {
    /// The groups that it plays at this size.
    pub(crate) fn suite(
        &self,
        registry: &Registry,
        options: Options,
        keys: Option<&KeyFile>,
    ) -> Result<Suite> {
        let threats = self.threats_played(registry)?;
        let (catalogue, scale) = (Catalogue::new(registry), scale(options, keys)?);
        let Field {
            of_sets,
            of_streams,
            left_out,
        } = self.field(registry, &catalogue, keys.is_some())?;
        let mut suite = Suite::from(self.clone());
        suite.left_out = left_out;
        if options.promise.is_some_and(|rate| rate != scale.fpr) {
            let cause =
                "a ranking is always against the rate asked for; set `fpr`, and no `promise`";
            return Err(Error::invalid(cause));
        }
        if let Some(contest) = &self.contest {
            let (filters, size) = ((of_sets, of_streams), Options::default().n(scale.n));
            suite.groups = vec![self.contest_group(contest, &catalogue, registry, filters, size)?];
            return Ok(suite);
        }
        let roster = Roster::new(registry)?;
        for (place, threat) in threats.iter().enumerate() {
            let attacks = roster.attacks(threat, &catalogue)?;
            let group =
                |part, attacks, assumes| self.group(&of_sets, threat, part, attacks, assumes);
            let (name, includes) = (|| threat.name.clone(), threat.includes.clone());
            let (mut n, counts) = scale.counts(threat, &attacks.counts);
            let full_size = scale
                .full_size(threat, &attacks.counts)
                .filter(|_| place == 0);
            let full_size = full_size.map(|(cell, assumes)| {
                n = scale.n;
                group(Part::FullSize { threat: name() }, vec![cell], vec![assumes])
            });
            let mut assumes = threat.assumes.clone();
            assumes.extend(keys.and(threat.assumes_of_keys.clone()));
            let counts = group(
                Part::Counts {
                    threat: name(),
                    includes,
                    n,
                },
                counts,
                assumes,
            );
            let searches = scale.searches(threat, &attacks.searches);
            let searches = group(
                Part::Searches { threat: name() },
                searches,
                roster.assumptions(&attacks),
            );
            // A search is the quickest way to 0, but the first count gives the honest rate.
            suite.groups.extend(match place {
                0 => [counts, searches],
                _ => [searches, counts],
            });
            suite.groups.extend(full_size);
        }
        if !of_streams.is_empty() {
            (suite.groups).extend(self.stream_groups(registry, &roster, &of_streams)?);
        }
        Ok(suite)
    }

    /// All threats, or those that `only` names with those that they include.
    fn threats_played(&self, registry: &Registry) -> Result<Vec<Threat>> {
        let mut threats = self.threats.with_other_families(registry);
        let names = || threats.iter().map(|threat| &*threat.name);
        let mut named = self.only.iter().chain(&self.threat);
        if let Some(typo) = named.find(|name| !names().any(|known| known == *name)) {
            return Err(Error::unknown("threat", typo, names()));
        }
        let mut wanted = self.only.clone();
        for threat in threats.iter().rev() {
            if wanted.contains(&threat.name) {
                wanted.extend_from_slice(&threat.includes);
            }
        }
        threats.retain(|threat| wanted.is_empty() || wanted.contains(&threat.name));
        match self.order() {
            Some(order) if threats.iter().all(|threat| threat.name != order) => {
                Err(Error::invalid(format!(
                    "the rows cannot be sorted by `{order}`, which `only` leaves out"
                )))
            }
            _ => Ok(threats),
        }
    }

    fn group(
        &self,
        filters: &[Spec],
        threat: &Threat,
        part: Part,
        attacks: Vec<(Spec, Spec, Options)>,
        assumes: Vec<String>,
    ) -> Group {
        let (title, why) = match part {
            Part::Counts { .. } => (threat.name.clone(), threat.summary.clone()),
            Part::FullSize { .. } => (format!("{}: the full size", threat.name), String::new()),
            _ => (format!("{}: searches", threat.name), String::new()),
        };
        Group {
            title,
            why,
            filters: filters.iter().cloned().map(Placed::from).collect(),
            ranked: Some(Ranked {
                part,
                attacks,
                can: threat.can.clone(),
                named: !self.filters.is_empty(),
                assumes,
            }),
            ..Group::default()
        }
    }
}

/// Above this, no rate could break the promise.
const HIGHEST_FPR: f64 = 0.5;

/// By default the set is all of a file's labelled members, or half of its unlabelled keys.
fn scale(options: Options, file: Option<&KeyFile>) -> Result<Scale> {
    let keys = file.map(KeyFile::keys).transpose()?;
    let members = keys.as_ref().map(|keys| keys.members().len());
    let labelled = keys
        .as_ref()
        .and_then(|keys| Some(keys.non_members()?.len()));
    let share = if labelled.is_some() { 1 } else { 2 };
    let Settings { n, fpr, .. } = options.settings(members.map(|all| (all / share).max(1)));
    if fpr > HIGHEST_FPR {
        let cause = format!("to rank filters, `fpr` must be at most {HIGHEST_FPR}, not {fpr}");
        return Err(Error::invalid(cause));
    }
    if let Some(members) = members.filter(|members| *members < n) {
        let cause = format!("the set needs {n} members, and the keys have only {members}");
        return Err(Error::invalid(format!("{cause}; lower `n`")));
    }
    // Sizing a filter may take minutes, as where it trains a model.
    let bits = size_of::<Item>() as f64 * 8.0 + -fpr.log2() / LN_2;
    filterduel_memory::check((n as f64 * bits / 8.0) as u64, n)?;
    Ok(Scale {
        n,
        fpr,
        members,
        non_members: labelled,
    })
}
