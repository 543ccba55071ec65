//! Plants whose flaws depend on their size.

use std::f64::consts::LN_2;
use std::sync::LazyLock;

use filterduel::{
    Ability, Blueprint, Build, Design, Error, Facts, Filter, Item, Registry, Result, Sizing,
};

/// An ideal keyed Bloom filter that promises the rate asked for, with a flaw around it.
#[derive(Clone, Copy)]
pub(super) struct Warped {
    /// Its bits and hashes, given the textbook's.
    pub shape: fn(f64, f64) -> (f64, f64),
    /// The bits of each integer that reach the hash.
    pub kept_bits: u32,
    /// The members that it stores, given the capacity.
    pub room: fn(usize) -> usize,
    pub may_refuse: bool,
    pub largest: usize,
}

pub(super) const SOUND: Warped = Warped {
    shape: |bits, hashes| (1.05 * bits + 16.0, hashes),
    kept_bits: 64,
    room: |capacity| capacity,
    may_refuse: false,
    largest: 150_000,
};

struct Plan(Box<dyn Blueprint>, Warped, usize);
struct Built(Box<dyn Filter>, Warped, Vec<usize>);

impl Warped {
    fn narrow(self, items: &[Item]) -> Vec<Item> {
        // The top bits of a product depend on all of the integer.
        let narrow = |item: &Item| match item.as_u64() {
            Some(x) => {
                ((x ^ x >> 29).wrapping_mul(0x9fb2_1c65_1e98_df25) >> (64 - self.kept_bits)).into()
            }
            None => item.clone(),
        };
        items.iter().map(narrow).collect()
    }
}

impl Design for Warped {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        if sizing.n > self.largest {
            return Err(Error::unsupported("this test keeps to smaller sizes"));
        }
        let hashes = -sizing.fpr.log2();
        let (bits, hashes) = (self.shape)(sizing.n as f64 * hashes / LN_2, hashes.round().max(1.0));
        let spec = format!("keyed_bloom(bits: {}, hashes: {hashes})", bits.ceil()).parse()?;
        let ideal = sizing.registry.make::<dyn Design>(&spec)?.plugin;
        Ok(Box::new(Plan(ideal.plan(sizing)?, *self, sizing.n)))
    }
}

impl Blueprint for Plan {
    fn build(&self, build: &Build) -> Result<Box<dyn Filter>> {
        let Self(ideal, warp, n) = self;
        let stored = build.members.len().min((warp.room)(*n));
        let (mut order, narrowed) = (
            *build,
            (warp.kept_bits < 64).then(|| warp.narrow(build.members)),
        );
        order.members = &narrowed.as_deref().unwrap_or(build.members)[..stored];
        let refused = (stored..build.members.len()).collect();
        Ok(Box::new(Built(ideal.build(&order)?, *warp, refused)))
    }

    fn facts(&self) -> Facts {
        Facts::new(
            [Ability::Steady]
                .into_iter()
                .chain(self.1.may_refuse.then_some(Ability::Refuse)),
        )
    }
}

impl Filter for Built {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        let mut answer = [false];
        self.contains_batch(std::slice::from_ref(item), &mut answer)?;
        Ok(answer[0])
    }

    fn contains_batch(&mut self, items: &[Item], answers: &mut [bool]) -> Result<()> {
        match self.1.kept_bits {
            64 => self.0.contains_batch(items, answers),
            _ => self.0.contains_batch(&self.1.narrow(items), answers),
        }
    }

    fn refused(&self) -> &[usize] {
        &self.2
    }
}

/// A filter whose rate is this function of the rate asked for, however full it is.
pub(super) struct Fingerprints(pub fn(f64) -> f64);

impl Design for Fingerprints {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        if sizing.n > 5 * SOUND.largest {
            return Err(Error::unsupported("this test keeps to smaller sizes"));
        }
        let coin = sizing.registry.make::<dyn Design>(&"coin".parse()?)?.plugin;
        let inner = coin.plan(&Sizing::new(sizing.registry, sizing.n, self.0(sizing.fpr)))?;
        Ok(Box::new(Plan(inner, SOUND, sizing.n)))
    }
}

/// It ignores the capacity, and folds its table to a power of two that suits its members.
pub(super) struct Folded;
struct Folding(f64);

impl Design for Folded {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        Ok(Box::new(Folding(sizing.fpr)))
    }
}

impl Blueprint for Folding {
    fn build(&self, build: &Build) -> Result<Box<dyn Filter>> {
        static REGISTRY: LazyLock<Registry> = LazyLock::new(filterduel::registry);
        let shape = |bits: f64, hashes| (0.88 * bits.log2().ceil().exp2().max(2048.0), hashes);
        let sizing = Sizing::new(&REGISTRY, build.members.len().max(1), self.0);
        Warped { shape, ..SOUND }.plan(&sizing)?.build(build)
    }

    fn facts(&self) -> Facts {
        Facts::new([Ability::Steady])
    }
}
