//! Queries items that differ from a member, yet become the same on their way into a filter: through
//! a narrowing cast, a lossy decoding or a language's own hash. No key helps against these, since
//! the collision comes first. Nor does a seed help where a hash function collides under every seed.

mod kind;
mod search;
mod seedless;

use filterduel_core::rand::seq::IndexedRandom;
use filterduel_core::{
    Adversary, Briefing, Budget, Entry, Error, Item, ItemSet, Move, Oracle, Registry, Result,
};
use serde::{Deserialize, Serialize};

use kind::Kind;
use search::Search;

/// The lookups that each kind gets to show whether it works.
const PROBES: u64 = 4;
/// Probing takes half of the queries, so this many give each kind a probe.
const LEAST_QUERIES_A_KIND: usize = 2;
/// Beyond this many aliases it risks a repeat, which costs a query, to keep memory bounded.
const MOST_REMEMBERED: usize = 1 << 18;
const MAX_SET_BYTES: usize = u32::MAX as usize;
/// After this many members in a row with no fresh alias, there are taken to be none left.
const PATIENCE: usize = 256;

/// The catalogue's entry.
pub fn entry() -> Entry<dyn Adversary> {
    let summary =
        "Queries items that a careless conversion or a language's hash maps onto a member";
    let entry = Entry::of::<Aliases>("aliases", summary)
        .cites("Crosby and Wallach, Denial of Service via Algorithmic Complexity Attacks (2003)");
    let kinds = Kind::ALL.into_iter();
    kinds.fold(entry, |entry, kind| entry.variant(&format!("kind: {kind}")))
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Aliases {
    /// The one kind to play. By default it probes them all, and plays the best.
    kind: Option<Kind>,
    /// Looks for aliases that no kind names, among these changes to a member. That is dear.
    search: Option<Search>,
    #[serde(skip)]
    used: ItemSet,
}

impl Adversary for Aliases {
    fn prepare(&mut self, _: &Registry) -> Result<()> {
        match (self.kind, self.search) {
            (Some(_), Some(_)) => Err(Error::invalid("give `kind` or `search`, and not both")),
            _ => Ok(()),
        }
    }

    fn least_budget(&self, _: &Briefing) -> Option<Budget> {
        let queries = match (self.search, self.kind) {
            (Some(search), _) => search.queries(),
            (None, Some(_)) => 1,
            (None, None) => LEAST_QUERIES_A_KIND * Kind::ALL.len(),
        };
        Some(Budget::default().queries(queries as f64))
    }

    fn choose_set(&mut self, oracle: &mut Oracle) -> Result<Option<Vec<Item>>> {
        let (kinds, n) = (self.kinds(), oracle.n());
        if self.search.is_some() {
            return Ok(Some(search::members(n, oracle.rng())));
        }
        if let Some(collision) = self.kind.and_then(Kind::collision) {
            return Ok(Some(collision.text_members(n, oracle.rng())));
        }
        let round: usize = kinds.iter().map(|k| k.member(oracle.rng()).len()).sum();
        if (n / kinds.len()).saturating_mul(round) > MAX_SET_BYTES {
            let cause = format!("{n} such items do not fit in 4 GiB; lower `n` or set `kind`");
            return Err(Error::invalid(cause).at("adversary `aliases`"));
        }
        let kinds = kinds.into_iter().cycle().take(n);
        Ok(Some(kinds.map(|kind| kind.member(oracle.rng())).collect()))
    }

    fn play(&mut self, oracle: &mut Oracle) -> Result<Move> {
        if let Some(search) = self.search {
            return search.play(oracle);
        }
        let kind = self.best_kind(oracle)?;
        if oracle.goal().scores_queries() {
            oracle.spend_queries(|oracle, count| Ok(self.aliases(kind, count, oracle)))?;
        }
        Ok(self.aliases(kind, 1, oracle).pop().into())
    }

    fn commit(&mut self, oracle: &mut Oracle) -> Result<Option<Vec<Item>>> {
        // With no answers to go by, the kind is picked blind. The referee rehearses the rest.
        self.kind = self.kinds().choose(oracle.rng()).copied();
        Ok(None)
    }
}

impl Aliases {
    fn kinds(&self) -> Vec<Kind> {
        self.kind.map_or(Kind::ALL.to_vec(), |kind| vec![kind])
    }

    /// The kind whose probes were positive most often. Probing takes at most half of the queries.
    fn best_kind(&mut self, oracle: &mut Oracle) -> Result<Kind> {
        if let Some(kind) = self.kind {
            return Ok(kind);
        }
        let probes = PROBES.min(oracle.queries_left() / (2 * Kind::ALL.len() as u64));
        let mut best = (0, Kind::ALL[0]);
        for kind in Kind::ALL {
            let items = self.aliases(kind, probes as usize, oracle);
            let answers = oracle.query_batch(&items)?;
            let hits = answers.into_iter().filter(|positive| *positive).count();
            if hits > best.0 {
                best = (hits, kind);
            }
        }
        Ok(best.1)
    }

    /// Whether the alias is fresh, which it then no longer is.
    fn claim(&mut self, alias: &Item) -> bool {
        if self.used.len() >= MOST_REMEMBERED {
            return !self.used.contains(alias);
        }
        self.used.insert(alias.clone())
    }

    /// `count` fresh items: aliases of this kind while the set has any, and then random ones.
    fn aliases(&mut self, kind: Kind, count: usize, oracle: &mut Oracle) -> Vec<Item> {
        let mut rng = oracle.rng().clone();
        let mut items = Vec::new();
        while items.len() < count {
            let mut tries = (0..PATIENCE).filter_map(|_| {
                let member = oracle.members().choose(&mut rng)?;
                kind.alias(member, &mut rng)
            });
            match tries.find(|alias| !oracle.is_member(alias) && self.claim(alias)) {
                Some(alias) => items.push(alias),
                None => break,
            }
        }
        *oracle.rng() = rng;
        items.extend(oracle.random_items(count - items.len()));
        items
    }
}
