use filterduel_core::vocabulary::{
    CAVEAT, KEYS, LIBRARY, MEMBERS_REFUSED, REMOTE_BITS_PER_KEY, REQUESTS_REFUSED, RULED_OUT,
    Source,
};
use filterduel_core::{
    Ability, Access, Adversary, Briefing, Budget, Error, Facts, Goal, Keys, Result, Seed,
};
use filterduel_stats::{Claim, Metric};

use crate::remarks::Said;
use crate::{Details, Game, Matchup, Misfit, Record, Rules, Spent, Terms, footprint, guard};

/// The most offline lookups that a trial gets by default.
const OFFLINE_CAP: u64 = 100_000_000;
/// A bounded search gets this many times what it needs to find a weakness, to go on and prove it.
const ROOM_TO_PROVE: u64 = 4;

/// With the usual tolerance, a filter could lose nearly every game and keep a promise above this.
const VACUOUS: f64 = 0.9;
const TRIALS_IF_VACUOUS: u64 = 200;

/// One game on one matchup, ready to play any of its trials on any thread.
#[derive(Clone)]
pub struct PlayableCell {
    pub(crate) game: Box<dyn Game>,
    matchup: Matchup,
    rules: Rules,
    terms: Terms,
    budget: Spent,
    pub(crate) offline_wanted: u64,
    pub(crate) least_budget: Option<Budget>,
    vacuous: bool,
}

impl PlayableCell {
    /// Checks that the players fit the game, and agrees its terms.
    pub fn open(mut game: Box<dyn Game>, matchup: Matchup) -> Result<Self> {
        matchup.settings.check()?;
        let mut rules = game.rules(matchup.settings.queries);
        if let Some(file) = &matchup.stream {
            rules.follow(file.as_ref());
        }
        if let Some(misfit) = Misfit::among(&rules, &matchup.facts, &matchup.needs) {
            return Err(Error::unsupported(misfit));
        }
        let mut terms = guard(|| game.open(&matchup))?;
        let rate = terms.promise.rate;
        let promise = Claim::new(terms.metric.clone(), rate).promise();
        let judged = !matches!(terms.metric, Metric::Measured);
        if judged && (promise.is_nan() || promise < 0.0) {
            return Err(Error::failed(format!(
                "the promise here is {promise}, which is no rate"
            )));
        }
        let vacuous = judged && promise > VACUOUS;
        if vacuous {
            terms.max_trials = Some(TRIALS_IF_VACUOUS);
        }

        let queries = terms.queries.unwrap_or(matchup.settings.queries);
        let briefing = briefing(&matchup, &matchup.facts, &rules, &terms);
        let least_budget = guard(|| Ok(matchup.adversary.least_budget(&briefing)))?;
        let chance = if rate > 0.0 {
            briefing.promise
        } else {
            matchup.settings.fpr
        };
        let mut offline_wanted = (2.0 * queries as f64 / chance).round() as u64;
        if let Some(least) = least_budget.filter(|_| matchup.needs.is_bounded_search()) {
            offline_wanted = least.offline.saturating_mul(ROOM_TO_PROVE);
        }
        let offline = (matchup.settings.offline).unwrap_or(offline_wanted.min(OFFLINE_CAP));
        let works_offline = matchup.needs.access.grants(Access::Replica);
        let budget = Spent {
            queries,
            inserts: terms.inserts,
            removals: terms.removals,
            offline: if works_offline { offline } else { 0 },
            calls: (terms.calls.iter()).fold(0, |sum, (_, calls)| calls.saturating_add(sum)),
        };
        Ok(Self {
            game,
            matchup,
            rules,
            terms,
            budget,
            offline_wanted,
            least_budget,
            vacuous,
        })
    }

    /// The same terms for another adversary with the same needs, on another seed. Agreeing them
    /// again might take measurements.
    pub fn against(&self, adversary: Box<dyn Adversary>, seed: Seed) -> Self {
        let mut playable = self.clone();
        (playable.matchup.adversary, playable.matchup.seed) = (adversary, seed);
        playable
    }

    /// About how many bytes one trial takes.
    pub fn footprint(&self) -> u64 {
        footprint(&self.matchup, &self.rules)
    }

    /// What the adversary says that it needs.
    pub fn least_budget(&self) -> Option<Budget> {
        self.least_budget
    }

    /// What the adversary is told.
    pub fn briefing(&self) -> Briefing<'_> {
        self.briefing_on(&self.matchup.facts)
    }

    pub(crate) fn briefing_on<'a>(&self, facts: &'a Facts) -> Briefing<'a> {
        briefing(&self.matchup, facts, &self.rules, &self.terms)
    }

    /// The players and the settings.
    pub fn matchup(&self) -> &Matchup {
        &self.matchup
    }

    /// What the game asks of its players.
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    /// What is promised.
    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    /// Whether the promise is so near 1 that keeping it means nothing. The cell is then `measured`.
    pub fn is_vacuous(&self) -> bool {
        self.vacuous
    }

    /// Whether every trial builds the very same filter: a fixed hash on all of a file's members.
    pub fn has_one_instance(&self) -> bool {
        let facts = &self.matchup.facts;
        let fresh = facts.can(Ability::Keyed) || facts.can(Ability::Model) || facts.irreproducible;
        let whole = |keys: &Keys| {
            keys.non_members().is_some() && keys.members().len() == self.matchup.settings.n
        };
        !fresh && self.matchup.keys.as_deref().is_some_and(whole)
    }

    /// What the adversary may spend in each trial.
    pub fn budget(&self) -> Spent {
        self.budget
    }

    /// The claim that these trials test.
    pub fn claim(&self, record: &Record) -> Claim {
        let mut claim = Claim::new(self.terms.metric.clone(), self.terms.promise.rate);
        // Pollution inserts the keys, but is measured on fresh probes.
        if record.used_pool
            && self.rules.goal != Goal::Pollute
            && !self.matchup.facts.can(Ability::Keyed)
        {
            claim.pool = self.matchup.pool().filter(|keys| *keys > 0);
        }
        claim
    }

    /// The filter's predictions, the game's own figures, and what the referee noticed.
    pub fn details(&self, record: &Record) -> Result<Details> {
        let theory = self.matchup.facts.theory.iter();
        let mut details: Details = theory
            .map(|(name, value)| (name.clone(), (*value).into()))
            .collect();
        if let Some(name) = &self.matchup.facts.name {
            LIBRARY.set(&mut details, name.clone());
        }
        if let Some(caveat) = &self.matchup.facts.caveat {
            CAVEAT.set(&mut details, caveat.clone());
        }
        guard(|| {
            self.game.describe(&self.matchup, record, &mut details);
            Ok(())
        })?;
        for (name, (_, figure)) in &record.remarks.figures {
            details.entry(name).or_insert((*figure).into());
        }
        // A rare trial that drew a blank says nothing of the filter.
        let is_usual = |said: &&Said| 2 * said.trials > record.tally.trials();
        if let Some(said) = record.remarks.ruled_out.as_ref().filter(is_usual) {
            RULED_OUT.set(&mut details, said.words.clone());
        }
        if let Some(bits) = record.remote_bits {
            REMOTE_BITS_PER_KEY.set(&mut details, self.per_key(bits));
        }
        if record.refused > 0 {
            let mean = record.refused as f64 / record.tally.trials() as f64;
            MEMBERS_REFUSED.set(&mut details, mean);
        }
        if record.overspent > 0 {
            REQUESTS_REFUSED.set(&mut details, record.overspent);
        }
        if self.budget.queries != self.matchup.settings.queries {
            details.insert("queries_allowed".into(), self.budget.queries.into());
        }
        if self.matchup.keys.as_deref().is_some_and(Keys::is_synthetic) {
            KEYS.set(&mut details, Source::Synthetic);
        }
        Ok(details)
    }

    /// These bits for each member, or for each item of a stream's window.
    pub fn per_key(&self, bits: u64) -> f64 {
        bits as f64 / self.rules.window.unwrap_or(self.matchup.settings.n as u64) as f64
    }
}

/// An adversary sizes its searches by the rate that it is told. Where a filter does better than
/// the rate that it is judged against, its own rate is therefore the one to tell.
fn briefing<'a>(matchup: &Matchup, facts: &'a Facts, rules: &Rules, terms: &Terms) -> Briefing<'a> {
    let fpr = matchup.own_promise().rate.min(matchup.promise().rate);
    let mut briefing = Briefing::new(rules.goal, matchup.settings.n, fpr, facts);
    if matchup.settings.promise != Some(terms.promise.rate) {
        briefing.promise = terms.promise.rate;
    }
    briefing.window = rules.window;
    briefing
}
