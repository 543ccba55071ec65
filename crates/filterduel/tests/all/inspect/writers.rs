//! Each format written out plainly from its source or its specification, on ideal hashes.

use filterduel::rand::Rng;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Library {
    Guava32,
    Guava64,
    Spark1,
    Spark2,
    DataSketches,
    Redis32,
    Redis64,
}

pub(super) const LIBRARIES: [Library; 7] = {
    use Library::*;
    [
        Guava32,
        Guava64,
        Spark1,
        Spark2,
        DataSketches,
        Redis32,
        Redis64,
    ]
};

/// A filter whose items are their own two hashes.
pub(super) struct Classic {
    pub(super) library: Library,
    pub(super) hashes: u32,
    pub(super) words: Vec<u64>,
    pub(super) inserts: u64,
}

pub(super) fn item(rng: &mut impl Rng) -> [u64; 2] {
    [rng.next_u64(), rng.next_u64()]
}

impl Classic {
    pub(super) fn new(library: Library, words: usize, hashes: u32) -> Self {
        Self {
            library,
            hashes,
            words: vec![0; words],
            inserts: 0,
        }
    }

    pub(super) fn with(mut self, items: impl IntoIterator<Item = [u64; 2]>) -> Self {
        for item in items {
            self.inserts += u64::from(!self.contains(item));
            for bit in self.bits(item) {
                self.words[bit / 64] |= 1 << (bit % 64);
            }
        }
        self
    }

    pub(super) fn bits(&self, [a, b]: [u64; 2]) -> impl Iterator<Item = usize> + use<> {
        let (library, size) = (self.library, 64 * self.words.len() as u64);
        let positive = |sum: i64| sum.max(!sum) as u64;
        (0..u64::from(self.hashes)).map(move |i| {
            let sum = |i: u64| a.wrapping_add(b.wrapping_mul(i));
            let sum = match library {
                Library::Guava32 | Library::Spark1 => positive((sum(i + 1) as i32).into()),
                Library::Guava64 => sum(i) & i64::MAX as u64,
                Library::Spark2 => {
                    let [a, b] = [a, b].map(|hash| i64::from(hash as i32));
                    positive(a * i64::from(i32::MAX) + (i as i64 + 1) * b)
                }
                Library::DataSketches => sum(i + 1) >> 1,
                Library::Redis32 => u64::from(a as u32) + i * u64::from(b as u32),
                Library::Redis64 => sum(i),
            };
            (sum % size) as usize
        })
    }

    pub(super) fn is_set(&self, bit: usize) -> bool {
        self.words[bit / 64] >> (bit % 64) & 1 == 1
    }

    pub(super) fn contains(&self, item: [u64; 2]) -> bool {
        self.bits(item).all(|bit| self.is_set(bit))
    }

    /// To within about one part in the square root of `hits`.
    pub(super) fn measured(&self, hits: usize, rng: &mut impl Rng) -> f64 {
        let last = (1_u64..).filter(|_| self.contains(item(rng))).nth(hits - 1);
        hits as f64 / last.unwrap() as f64
    }

    pub(super) fn saved(&self) -> Vec<u8> {
        let (k, words) = (self.hashes, self.words.len() as u32);
        let big =
            |numbers: &[u32]| Vec::from_iter(numbers.iter().flat_map(|own| own.to_be_bytes()));
        let little =
            |numbers: &[u64]| Vec::from_iter(numbers.iter().flat_map(|own| own.to_le_bytes()));
        let (mut bytes, order): (_, fn(u64) -> [u8; 8]) = match self.library {
            Library::Guava32 => ([&[0, k as u8], &*big(&[words])].concat(), u64::to_be_bytes),
            Library::Guava64 => ([&[1, k as u8], &*big(&[words])].concat(), u64::to_be_bytes),
            Library::Spark1 => (big(&[1, k, words]), u64::to_be_bytes),
            Library::Spark2 => (big(&[2, k, 42, words]), u64::to_be_bytes),
            Library::DataSketches => {
                let first = u64::from_le_bytes([4, 1, 21, 0, k as u8, 0, 0, 0]);
                (
                    little(&[first, 42, words.into(), u64::MAX]),
                    u64::to_le_bytes,
                )
            }
            Library::Redis32 | Library::Redis64 => {
                let options = if self.library == Library::Redis64 {
                    13
                } else {
                    9
                };
                let (words, error) = (u64::from(words), 0.5f64.powi(k as i32).to_bits());
                let chain = [little(&[self.inserts, 1 | options << 32]), vec![2, 0, 0, 0]];
                let layer = little(&[8 * words, 64 * words, self.inserts, error, 0]);
                (
                    [chain.concat(), layer, k.to_le_bytes().into(), vec![0; 9]].concat(),
                    u64::to_le_bytes,
                )
            }
        };
        bytes.extend(self.words.iter().flat_map(|word| order(*word)));
        bytes
    }
}

/// Parquet's filter, whose items are their own hashes.
#[derive(Clone)]
pub(super) struct Split(Vec<[u32; 8]>);

impl Split {
    pub(super) fn of(blocks: usize, items: impl IntoIterator<Item = u64>) -> Self {
        let mut filter = Self(vec![[0; 8]; blocks]);
        for item in items {
            let (block, mask) = filter.mask(item);
            (filter.0[block].iter_mut().zip(mask)).for_each(|(word, bit)| *word |= bit);
        }
        filter
    }

    fn mask(&self, hash: u64) -> (usize, [u32; 8]) {
        const SALTS: [u32; 8] = [
            0x47b6137b, 0x44974d91, 0x8824ad5b, 0xa2b7289d, 0x705495c7, 0x2df1424b, 0x9efc4947,
            0x5c6bfb31,
        ];
        let block = ((hash >> 32) * self.0.len() as u64) >> 32;
        (
            block as usize,
            SALTS.map(|salt| 1 << ((hash as u32).wrapping_mul(salt) >> 27)),
        )
    }

    pub(super) fn contains(&self, item: u64) -> bool {
        let (block, mask) = self.mask(item);
        (self.0[block].iter().zip(mask)).all(|(word, bit)| word & bit != 0)
    }

    pub(super) fn bare(&self) -> Vec<u8> {
        let mut bytes = [
            &[0x15],
            &*varint(2 * 32 * self.0.len()),
            &b"\x1c\x1c\0\0".repeat(3),
            &[0],
        ]
        .concat();
        bytes.extend(
            self.0
                .as_flattened()
                .iter()
                .flat_map(|word| word.to_le_bytes()),
        );
        bytes
    }
}

pub(super) fn varint(number: usize) -> Vec<u8> {
    match number {
        ..128 => vec![number as u8],
        _ => [vec![number as u8 | 128], varint(number >> 7)].concat(),
    }
}

/// A column's name, its count of values and its filter.
pub(super) type Chunk<'a> = (&'a str, usize, Option<Split>);

/// A file with these row groups, and nothing that a filter does not need.
pub(super) fn parquet(row_groups: &[Vec<Chunk>]) -> Vec<u8> {
    let text = |text: &str| [varint(text.len()), text.into()].concat();
    let mut file = b"PAR1".to_vec();
    let mut footer = [vec![0x49, 0xfc], varint(row_groups.len())].concat();
    for chunks in row_groups {
        footer.extend([vec![0x19, 0xfc], varint(chunks.len())].concat());
        for (name, values, filter) in chunks {
            footer.extend(
                [
                    vec![0x3c, 0x39, 0x18],
                    text(name),
                    vec![0x26],
                    varint(2 * values),
                ]
                .concat(),
            );
            if let Some(filter) = filter {
                footer.extend([vec![0x96], varint(2 * file.len())].concat());
                file.extend(filter.bare());
            }
            footer.extend([0, 0]);
        }
        footer.push(0);
    }
    footer.extend([vec![0x28], text("parquet-cpp-arrow version 27"), vec![0]].concat());
    with_footer(file, &footer)
}

pub(super) fn with_footer(file: Vec<u8>, footer: &[u8]) -> Vec<u8> {
    [&file, footer, &(footer.len() as u32).to_le_bytes(), b"PAR1"].concat()
}
