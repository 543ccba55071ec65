//! Spells a ranking out as the groups of a suite.

use filterduel_challenger::Settings;
use filterduel_core::{Ability, Error, Registry, Result, Spec};
use filterduel_keys::KeyFile;
use filterduel_results::Part;

use super::Rank;
use super::budgets::Scale;
use super::threats::{Roster, Threat};
use crate::plan::select::{Catalogue, probe_one};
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
        let threats = self.threats.with_other_families(registry);
        let names = threats.iter().map(|threat| &*threat.name);
        if !names.clone().any(|name| name == self.threat) {
            return Err(Error::unknown("threat", &self.threat, names));
        }
        let (catalogue, scale) = (Catalogue::new(registry), scale(options, keys)?);
        let (of_sets, of_streams) = self.filters(registry, &catalogue, keys.is_some())?;
        let mut suite = Suite::from(self.clone());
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
        for threat in &threats {
            let attacks = roster.attacks(threat, &catalogue)?;
            let (n, counts) = scale.counts(threat, &attacks.counts);
            let (name, includes) = (threat.name.clone(), threat.includes.clone());
            let part = Part::Counts {
                threat: name.clone(),
                includes,
                n,
            };
            let mut assumes = threat.assumes.clone();
            assumes.extend(keys.and(threat.assumes_of_keys.clone()));
            let counts = self.group(&of_sets, threat, part, counts, assumes);
            let (part, assumes) = (
                Part::Searches { threat: name },
                roster.assumptions(&attacks),
            );
            let searches = scale.searches(threat, &attacks.searches);
            let searches = self.group(&of_sets, threat, part, searches, assumes);
            suite.groups.extend([counts, searches]);
        }
        if !of_streams.is_empty() {
            (suite.groups).extend(self.stream_groups(registry, &roster, &of_streams)?);
        }
        Ok(suite)
    }

    /// The filters that hold a set, and those for streams.
    fn filters(
        &self,
        registry: &Registry,
        catalogue: &Catalogue,
        has_keys: bool,
    ) -> Result<(Vec<Spec>, Vec<Spec>)> {
        let select = |selector: &str| catalogue.filters(&selector.parse()?);
        if self.filters.is_empty() {
            // Whoever brings a list of keys has a set in mind.
            let wants_streams = !has_keys || self.window.or(self.memory).is_some();
            let mut of_streams = select("all(practical: true, can: [stream])")?;
            of_streams.retain(|_| wants_streams);
            return Ok((select("all(practical: true, lacks: [stream])")?, of_streams));
        }
        let filters = catalogue.spelled_out(&self.filters, Catalogue::filters)?;
        // One that cannot be probed says why when it is sized.
        let holds_a_set =
            |spec: &Spec| !probe_one(registry, spec).is_ok_and(|facts| facts.can(Ability::Stream));
        Ok(filters.into_iter().partition(holds_a_set))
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
    Ok(Scale {
        n,
        fpr,
        members,
        non_members: labelled,
    })
}
