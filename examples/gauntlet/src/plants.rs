//! One keyed Bloom filter, with a choice of fault.

use std::f64::consts::LN_2;

use filterduel::audit::Closures;
use filterduel::{Design, Entry, Seed};
use siphasher::sip::SipHasher13;

#[derive(Clone, Copy)]
pub(crate) enum Fault {
    None,
    /// A public hash picks a block of 512 bits.
    PublicBlock,
    /// A public hash picks one of this many shards.
    PublicShard(u64),
    /// Only this many bytes of the seed are used.
    SeedBytes(usize),
    /// This hash stands in front of the key.
    Prehash(fn(&[u8]) -> u64),
    /// It refuses inserts past its capacity, and its seed has this many bytes.
    Capped(usize),
    /// Its rate is this many times lower than was asked for, and it has this other fault.
    Roomy(f64, &'static Fault),
}

pub(crate) const PLANTS: [(&str, Fault); 15] = [
    ("sound_key", Fault::None),
    ("public_block", Fault::PublicBlock),
    ("two_shards", Fault::PublicShard(2)),
    ("many_shards", Fault::PublicShard(16)),
    ("seed_8", Fault::SeedBytes(1)),
    ("seed_16", Fault::SeedBytes(2)),
    ("seed_24", Fault::SeedBytes(3)),
    ("djb2_first", Fault::Prehash(djb2)),
    (
        "short_hash_first",
        Fault::Prehash(|item| public(item) >> 32),
    ),
    ("capped_fixed", Fault::Capped(0)),
    ("capped_keyed", Fault::Capped(16)),
    ("roomy_fixed", Fault::Roomy(1e2, &Fault::SeedBytes(0))),
    ("vast_fixed", Fault::Roomy(1e6, &Fault::SeedBytes(0))),
    ("roomy_capped_fixed", Fault::Roomy(5e2, &Fault::Capped(0))),
    ("roomy_capped_keyed", Fault::Roomy(5e2, &Fault::Capped(16))),
];
const BLOCK: u64 = 512;

pub(crate) struct Planted {
    fault: Fault,
    hasher: SipHasher13,
    hashes: u64,
    /// The number of parts, and the bits of each.
    shape: (u64, u64),
    words: Vec<u64>,
    room: usize,
}

impl Planted {
    pub(crate) fn new(fault: Fault, capacity: usize, rate: f64, mut key: [u8; 16]) -> Self {
        if let Fault::Roomy(times, fault) = fault {
            return Self::new(*fault, capacity, rate / times, key);
        }
        if let Fault::SeedBytes(bytes) | Fault::Capped(bytes) = fault {
            key[bytes..].fill(0);
        }
        let (items, hashes) = (capacity.max(1) as f64, (-rate.log2()).round().max(1.0));
        // Half an item and a few bits more keep the rate in the smallest filters too.
        let bits = (items + 0.5) * -hashes / (-rate.powf(1.0 / hashes)).ln_1p() + hashes / LN_2;
        // Parts fill unevenly, which costs more the lower the rate.
        let uneven = bits * (1.0 + hashes.powi(2) / 400.0);
        let shape = match fault {
            Fault::PublicBlock => ((uneven / BLOCK as f64).ceil() as u64, BLOCK),
            Fault::PublicShard(shards) => (shards, (uneven / shards as f64 + 4.0 * hashes) as u64),
            _ => (1, bits.ceil() as u64),
        };
        Self {
            fault,
            hasher: SipHasher13::new_with_key(&key),
            hashes: hashes as u64,
            shape,
            words: vec![0; (shape.0 * shape.1).div_ceil(64) as usize],
            room: if matches!(fault, Fault::Capped(_)) {
                capacity
            } else {
                usize::MAX
            },
        }
    }

    pub(crate) fn insert(&mut self, item: &[u8]) -> bool {
        let Some(room) = self.room.checked_sub(1) else {
            return false;
        };
        self.room = room;
        self.bits(item)
            .for_each(|bit| self.words[bit / 64] |= 1 << (bit % 64));
        true
    }

    pub(crate) fn contains(&self, item: &[u8]) -> bool {
        self.bits(item)
            .all(|bit| self.words[bit / 64] >> (bit % 64) & 1 == 1)
    }

    fn bits(&self, item: &[u8]) -> impl Iterator<Item = usize> + use<> {
        let (hasher, (parts, bits)) = (self.hasher, self.shape);
        let digest = match self.fault {
            Fault::Prehash(hash) => hasher.hash(&hash(item).to_le_bytes()),
            _ => hasher.hash(item),
        };
        let start = if parts > 1 {
            public(item) % parts * bits
        } else {
            0
        };
        let probe = move |index| hasher.hash(&digest.wrapping_add(index).to_le_bytes());
        (0..self.hashes).map(move |index| (start + probe(index) % bits) as usize)
    }
}

fn public(item: &[u8]) -> u64 {
    SipHasher13::new_with_keys(1, 2).hash(item)
}

fn djb2(item: &[u8]) -> u64 {
    (item.iter()).fold(5381, |hash: u64, byte| {
        hash.wrapping_mul(33).wrapping_add(u64::from(*byte))
    })
}

pub(crate) fn entries() -> [Entry<dyn Design>; PLANTS.len()] {
    PLANTS.map(|(name, fault)| {
        let create =
            move |capacity, rate, seed: Seed| Planted::new(fault, capacity, rate, seed.bytes());
        crate::entry::of(
            name,
            Closures::new(create, Planted::insert, Planted::contains),
        )
    })
}
