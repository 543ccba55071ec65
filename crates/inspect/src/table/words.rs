//! A table without blocks, in which an item's bits may lie anywhere.

use filterduel_core::{Error, Result, Seed};

use super::count;
use super::evenness::{ln_mean, unevenness};
use super::hashing::{Hashing, Probes};
use super::measured::{Rate, STRETCHES, Table, by_stretch, stretch};
use super::probing::{Earlier, Probing};
use super::store::{Held, Order, Waiting};
use crate::input::{Input, Sink};

/// A larger table is not kept.
const MOST_HELD_BITS: u64 = 1 << 24;
/// These keep the sums and the work of probing within bounds.
const MOST_BITS: u64 = 1 << 48;
const MOST_HASHES: u32 = 4096;
/// How many words are looked at bit by bit.
const SAMPLED_WORDS: u64 = 1 << 14;

#[derive(Clone, Copy)]
pub(crate) struct Layout {
    probes: Probes,
    order: Order,
}

/// The set bits of a table, by where they lie.
struct Counts {
    layout: Layout,
    /// The words in a stretch.
    each: u64,
    by_stretch: Vec<u64>,
    /// Of the sampled words. Keys chosen for their low bits show here, and in no stretch.
    by_bit: [u64; 64],
    sampled: u64,
}

impl Layout {
    pub(crate) fn new(hashing: Hashing, bits: u64, hashes: u32, order: Order) -> Result<Self> {
        let count = hashes;
        Err(Error::invalid(match (bits, hashes) {
            (1..=MOST_BITS, 1..=MOST_HASHES) => {
                let probes = Probes {
                    hashing,
                    bits,
                    count,
                };
                return Ok(Self { probes, order });
            }
            (1..=MOST_BITS, 1..) => {
                format!("it has {hashes} hashes, and at most {MOST_HASHES} can be probed")
            }
            _ => format!("damaged: it has {bits} bits and {hashes} hashes"),
        }))
    }

    /// Measures a table of whole words that is all the rest of its file.
    pub(crate) fn measure_rest(self, input: &mut Input) -> Result<Table> {
        input.expect_only(self.probes.bits / 8)?;
        self.measure(Earlier::default(), |sink| {
            input.stream(self.probes.bits / 8, sink)
        })
    }

    /// `feed` gives at least the table's bytes.
    pub(crate) fn measure(
        self,
        earlier: Earlier,
        feed: impl FnOnce(Sink) -> Result<()>,
    ) -> Result<Table> {
        let Self { probes, order } = self;
        let mut rng = Seed::new(probes.bits).rng().bulk();
        let mut waiting = (probes.bits > MOST_HELD_BITS).then(|| Waiting::new(probes, &mut rng));
        let (mut counts, mut words, mut offset) = (Counts::new(self), Vec::new(), 0);
        let mut take = |piece: &[u8], offset: u64| {
            counts.add(piece, offset);
            match &mut waiting {
                Some(waiting) => waiting.pass(piece, 8 * offset, order),
                None => words.extend((0..piece.len().div_ceil(8)).map(|at| order.word(piece, at))),
            }
        };
        feed(&mut |piece| {
            match probes.bits.saturating_sub(8 * offset) {
                left if left >= 8 * piece.len() as u64 => take(piece, offset),
                left => take(&first_bits(piece, left), offset),
            }
            offset += piece.len() as u64;
        })?;

        let mut table = counts.table();
        let fill = match &waiting {
            Some(Waiting { seen, .. }) if probes.is_lopsided() && seen.1 > 0 => {
                seen.1 as f64 / seen.0 as f64
            }
            _ => table.fill(),
        };
        // Which probes are drawn depends on all the bits, so that no file can be made to suit them.
        let seed = words.iter().fold(0, |seed: u64, word| {
            (seed ^ word).wrapping_mul(SCRAMBLE).rotate_left(29)
        });
        let probing = Probing::new(probes, Seed::new(seed).rng().bulk(), fill, earlier);
        table.rate = match waiting {
            _ if fill == 0.0 || fill == 1.0 => Rate::exact(fill),
            Some(waiting) => probing.of_passed(&waiting),
            None => probing.of_held(&Held::new(probes, words)),
        };
        Ok(table)
    }
}

/// Any odd number with evenly mixed bits.
const SCRAMBLE: u64 = 0x9e37_79b9_7f4a_7c15;

/// Without the padding that no probe reaches.
fn first_bits(bytes: &[u8], bits: u64) -> Vec<u8> {
    let mut bytes = bytes[..bits.div_ceil(8) as usize].to_vec();
    if let Some(last) = bytes.last_mut() {
        *last &= u8::MAX >> (bits.wrapping_neg() % 8);
    }
    bytes
}

impl Counts {
    fn new(layout: Layout) -> Self {
        let words = layout.probes.bits.div_ceil(64);
        let each = words.div_ceil(STRETCHES);
        Self {
            layout,
            each,
            by_stretch: vec![0; words.div_ceil(each) as usize],
            by_bit: [0; 64],
            sampled: 0,
        }
    }

    fn add(&mut self, piece: &[u8], offset: u64) {
        for (index, part) in by_stretch(piece, offset, 8 * self.each) {
            self.by_stretch[index] += count::ones(part);
        }
        let Layout { probes, order } = self.layout;
        let (first, stride) = (offset / 8, probes.bits.div_ceil(64 * SAMPLED_WORDS));
        let end = (first + piece.len() as u64 / 8).min(probes.bits / 64);
        for index in (first.next_multiple_of(stride)..end).step_by(stride as usize) {
            let word = order.word(piece, (index - first) as usize);
            (0..)
                .zip(&mut self.by_bit)
                .for_each(|(bit, count)| *count += word >> bit & 1);
            self.sampled += 1;
        }
    }

    /// All but the rate.
    fn table(&self) -> Table {
        let (probes, size) = (self.layout.probes, 64 * self.each);
        let once = |set: &u64| (*set, 1);
        let whole = self.by_stretch.iter().take((probes.bits / size) as usize);
        let mut tests = vec![unevenness(
            self.by_bit.iter().map(once),
            self.sampled,
            probes.count,
        )];
        tests.extend(
            (!probes.is_lopsided()).then(|| unevenness(whole.map(once), size, probes.count)),
        );
        let firsts = (0..).step_by(self.each as usize).zip(&self.by_stretch);
        let stretches =
            firsts.map(|(first, set)| stretch(first, *set, size.min(probes.bits - 64 * first)));
        Table {
            reach: probes.reach(),
            set: self.by_stretch.iter().sum(),
            unevenness: ln_mean(&tests),
            stretches: stretches.collect(),
            ..Table::empty(probes.bits, probes.count)
        }
    }
}
