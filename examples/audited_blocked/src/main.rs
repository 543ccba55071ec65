//! Serves the public API of `filterduel-blocked`. An audit damages a saved state only in a process
//! of its own, where an abort can be reported.

#[path = "../../../runners/rust/runner.rs"]
#[expect(dead_code, reason = "the starter's own filter is not served")]
mod runner;

use std::sync::OnceLock;

use filterduel_blocked::{BlockedView, Key, KeyedBlocked, SharedBlocked};

use crate::runner::{Filter, Result};

struct Served {
    plain: KeyedBlocked,
    /// Takes over from `plain` once threads insert, until the next other change.
    shared: OnceLock<SharedBlocked>,
}

impl Served {
    fn of(plain: KeyedBlocked) -> Self {
        let shared = OnceLock::new();
        Self { plain, shared }
    }

    fn snapshot(&self) -> KeyedBlocked {
        (self.shared.get()).map_or_else(|| self.plain.clone(), |it| it.snapshot().unwrap())
    }

    fn plain(&mut self) -> &mut KeyedBlocked {
        if let Some(shared) = self.shared.take() {
            self.plain = shared.into();
        }
        &mut self.plain
    }
}

impl Filter for Served {
    fn hello() -> String {
        let can =
            r#"["insert","save","union","copy","clear","count","threads","raw_state","any_size"]"#;
        format!(r#"{{"name":"filterduel-blocked","can":{can}}}"#)
    }

    fn new(capacity: usize, rate: f64, seed: [u8; 16], _items: &[Vec<u8>]) -> Result<Self> {
        let key = Key::from_bytes(seed);
        Ok(Self::of(KeyedBlocked::with_key(capacity, rate, &key)?))
    }

    fn bits(&self) -> Option<u64> {
        Some(self.plain.bits())
    }

    fn contains(&self, item: &[u8]) -> bool {
        (self.shared.get()).map_or_else(|| self.plain.contains(item), |it| it.contains(item))
    }

    fn insert(&mut self, item: &[u8]) -> bool {
        self.plain().insert(item);
        true
    }

    fn inserter(&self) -> impl Fn(&[u8]) -> bool + Sync {
        let shared = self.shared.get_or_init(|| self.plain.clone().into());
        |item: &[u8]| {
            shared.insert(item);
            true
        }
    }

    fn union(&mut self, other: &Self) -> Result<()> {
        Ok(self.plain().union(&other.snapshot())?)
    }

    fn copy(&self) -> Self {
        Self::of(self.snapshot())
    }

    fn clear(&mut self) {
        self.plain().clear();
    }

    fn count(&self) -> f64 {
        self.snapshot().gauges().estimated_count
    }

    /// The protocol has no other place for the key than the state.
    fn save(&self) -> Result<Vec<u8>> {
        let mut state = self.plain.key().to_bytes().to_vec();
        self.snapshot().write_to(&mut state)?;
        Ok(state)
    }

    /// Every state goes to all three readers.
    fn load(state: &[u8]) -> Result<Self> {
        let (key, saved) = state.split_first_chunk().ok_or("the key is cut off")?;
        let key = Key::from_bytes(*key);
        let (view, streamed) = (
            BlockedView::from_bytes(saved, &key),
            KeyedBlocked::read_from(saved, &key),
        );
        let loaded = KeyedBlocked::from_bytes(saved, &key)?;
        assert_eq!([view?.gauges(), streamed?.gauges()], [loaded.gauges(); 2]);
        Ok(Self::of(loaded))
    }
}

fn main() -> Result<()> {
    runner::serve::<Served>()
}
