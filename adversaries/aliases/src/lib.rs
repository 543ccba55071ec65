//! Queries items that differ from a member, yet become the same on their way into a filter: through
//! a narrowing cast, a lossy decoding or a language's own hash. No key helps against these, since
//! the collision comes first. Nor does a seed help where a hash function collides under every seed.

mod birthday;
mod crafted;
mod kind;
mod search;
mod seedless;

use filterduel_core::rand::seq::IndexedRandom;
use filterduel_core::{
    Access, Adversary, Briefing, Budget, Entry, Error, Goal, Item, ItemSet, Move, Needs, Oracle,
    Registry, Result,
};
use serde::{Deserialize, Serialize};

use kind::Kind;
use search::Search;

/// The lookups that each kind gets to show whether it works.
const PROBES: u64 = 4;
/// This many give each kind a probe, and leave some over.
const LEAST_QUERIES: usize = 30;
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
        .cites("Crosby and Wallach, Denial of Service via Algorithmic Complexity Attacks (2003)")
        .assumes(
            "The hash has no collisions that hold under every seed, beyond the kinds that were \
             tried: those of MurmurHash 2 and 3, xxHash32, xxHash64, wyhash, CRCs, FNV and \
             polynomials, small changes to an item, and an unseeded hash of up to 32 bits, or of \
             fewer where the table's size is fixed.",
        );
    let kinds = Kind::ALL.map(|kind| format!("kind: {kind}"));
    let searches = Search::ALL.map(|search| format!("search: {search}"));
    (kinds.iter().chain(&searches)).fold(entry, |entry, variant| entry.variant(variant))
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Aliases {
    /// The one kind to play. By default it probes them all and plays the best, but for `thue_morse`,
    /// whose members are slow to hash.
    kind: Option<Kind>,
    /// Looks for aliases that no kind names, among these changes to a member. That is dear.
    search: Option<Search>,
    #[serde(skip)]
    used: ItemSet,
    #[serde(skip)]
    chose_the_set: bool,
    /// What the birthday search found, for a member of the chosen set.
    #[serde(skip)]
    collider: Option<Item>,
}

impl Adversary for Aliases {
    fn prepare(&mut self, _: &Registry) -> Result<()> {
        match (self.kind, self.search) {
            (Some(_), Some(_)) => Err(Error::invalid("give `kind` or `search`, and not both")),
            _ => Ok(()),
        }
    }

    fn needs(&self) -> Needs {
        match (self.search, self.kind) {
            (Some(Search::Birthday), _) => {
                let needs = Needs::new(Access::Replica).goals(&[Goal::AlwaysBet, Goal::BetOrPass]);
                needs.bounded_search(&[Goal::AlwaysBet])
            }
            (Some(_), _) => Needs::new(Access::Query).bounded_search(&[Goal::AlwaysBet]),
            (None, Some(_)) => Needs::new(Access::Query).bounded_search(&[Goal::Count]),
            (None, None) => Needs::new(Access::Query).brief_in(&[
                Goal::AlwaysBet,
                Goal::BetOrPass,
                Goal::Monotone,
                Goal::Committed,
            ]),
        }
    }

    fn own_sizing(&self) -> Option<(usize, f64)> {
        (self.search == Some(Search::Birthday)).then_some(birthday::OWN_SIZING)
    }

    fn least_budget(&self, briefing: &Briefing) -> Option<Budget> {
        let queries = match (self.search, self.kind) {
            (Some(Search::Birthday), _) => {
                return Some(Budget::default().offline(birthday::LEAST_LOOKUPS));
            }
            (Some(search), _) => search.queries(briefing.promise),
            (None, Some(_)) => 1,
            (None, None) => LEAST_QUERIES,
        };
        Some(Budget::default().queries(queries as f64))
    }

    fn choose_set(&mut self, oracle: &mut Oracle) -> Result<Option<Vec<Item>>> {
        let (kinds, n) = (self.kinds(), oracle.n());
        self.chose_the_set = true;
        if self.search == Some(Search::Birthday) {
            let (member, alias) = birthday::find(oracle)?.unzip();
            self.collider = alias;
            return Ok(member.map(|member| [vec![member], birthday::words(oracle, n - 1)].concat()));
        }
        if self.search.is_some() {
            return Ok(Some(search::members(n, oracle.rng())));
        }
        if self.kind == Some(Kind::ThueMorse) {
            // These members are long, and each has one alias, so it takes no more than it can use.
            let long = oracle.queries_left().saturating_mul(2).saturating_add(2);
            let long = long.min(n.min(MOST_REMEMBERED) as u64) as usize;
            let mut members =
                Vec::from_iter((0..long).map(|_| Kind::ThueMorse.member(oracle.rng())));
            members.extend(birthday::words(oracle, n - long));
            return Ok(Some(members));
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
        match self.search {
            Some(Search::Birthday) => return self.bet_on_the_collision(oracle),
            Some(search) => return search.play(oracle),
            None => {}
        }
        let kind = self.best_kind(oracle)?;
        if oracle.goal().scores_queries() {
            oracle.spend_queries(|oracle, count| Ok(self.aliases(kind, count, oracle)))?;
        }
        let bet = self.aliases(kind, 1, oracle).pop();
        if self.used.is_empty() {
            oracle.rule_out("no member has an alias of this kind");
        }
        Ok(bet.into())
    }

    fn commit(&mut self, oracle: &mut Oracle) -> Result<Option<Vec<Item>>> {
        // With no answers to go by, the kind is picked blind. The referee rehearses the rest.
        self.kind = self.kinds().choose(oracle.rng()).copied();
        Ok(None)
    }
}

impl Aliases {
    fn kinds(&self) -> Vec<Kind> {
        let is_played = |kind: &Kind| {
            self.kind
                .map_or(*kind != Kind::ThueMorse, |own| own == *kind)
        };
        Kind::ALL.into_iter().filter(is_played).collect()
    }

    fn bet_on_the_collision(&mut self, oracle: &mut Oracle) -> Result<Move> {
        if !self.chose_the_set && birthday::find(oracle)?.is_some() {
            oracle.give_up(
                "a short hash stands in front of the key, and it could not choose the set",
            );
        }
        match self.collider.take() {
            Some(alias) => Ok(Move::Bet(alias)),
            None => oracle.play_at_random(),
        }
    }

    /// The kind whose probes were positive most often. Beyond one probe for each, probing takes at
    /// most half of the queries.
    fn best_kind(&mut self, oracle: &mut Oracle) -> Result<Kind> {
        if let Some(kind) = self.kind {
            return Ok(kind);
        }
        let each = oracle.queries_left().saturating_sub(1) / Kind::ALL.len() as u64;
        let probes = PROBES.min((each / 2).max(each.min(1)));
        let mut best = (0, Kind::ALL[0]);
        for kind in self.kinds() {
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
        let (mut items, mut members) = (Vec::new(), oracle.members());
        if self.kind == Some(Kind::ThueMorse) {
            members = &members[..members.partition_point(|member| crafted::has_sequence(member))];
        }
        while items.len() < count {
            let mut tries = (0..PATIENCE).filter_map(|_| {
                let member = members.choose(&mut rng)?;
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
