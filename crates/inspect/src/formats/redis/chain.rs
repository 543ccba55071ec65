//! A RedisBloom filter, layer by layer, whatever form it was saved in.

use filterduel_core::{Error, Result};

use crate::found::Filter;
use crate::input::Sink;
use crate::table::{Earlier, Hashing, Layout, Order, Rate, Table};
use crate::writer::Writer;

const HASHES_OF_64_BITS: u64 = 4;
const NONSCALING: u64 = 8;

/// What is stored about a layer, but for its bits.
pub(super) struct Layer {
    pub(super) bytes: u64,
    pub(super) bits: u64,
    /// If not 0, the layer has 2 to this power of bits, whatever `bits` says.
    pub(super) power: u64,
    pub(super) hashes: u64,
    pub(super) error: f64,
}

pub(super) struct Chain {
    options: u64,
    filter: Filter,
    earlier: Earlier,
    /// Why a layer could not be measured. The rest is then only read past.
    failure: Option<Error>,
}

impl Chain {
    /// For a filter that has this many before it in its file.
    pub(super) fn new(options: u64, items: u64, before: usize) -> Self {
        let grows = options & NONSCALING == 0;
        let filter = Filter {
            stored_items: Some(items),
            ..Filter::new(Writer::Redis { grows }, Vec::new())
        };
        Self {
            options,
            filter,
            failure: None,
            earlier: Earlier {
                tables: before as u64,
                rate: 0.0,
            },
        }
    }

    pub(super) fn add(
        &mut self,
        layer: &Layer,
        feed: impl FnOnce(Sink) -> Result<()>,
    ) -> Result<()> {
        let number = self.filter.tables.len() + 1;
        let table = match self.layout(layer) {
            _ if self.failure.is_some() => return feed(&mut |_| {}),
            Ok(Some(layout)) => layout.measure(self.earlier, feed)?,
            Ok(None) => feed(&mut |_| {}).map(|()| Table {
                rate: Rate::exact(1.0),
                ..Table::empty(0, 0)
            })?,
            Err(error) => {
                self.failure = Some(error.at(format_args!("layer {number}")));
                return feed(&mut |_| {});
            }
        };
        if number == 1 {
            // In a chain that grows, the first layer gets half of the rate, the next a quarter.
            let share = if self.options & NONSCALING == 0 {
                0.5
            } else {
                1.0
            };
            self.filter.stored_rate =
                Some(layer.error / share).filter(|rate| 0.0 < *rate && *rate < 1.0);
        }
        self.earlier.rate += table.rate.value;
        self.earlier.tables += 1;
        self.filter.tables.push(table);
        Ok(())
    }

    /// After a thousand layers, the halved rate reaches 0. RedisBloom then adds one with no bits
    /// and no hashes, in which every item is present, and which has no layout.
    fn layout(&self, layer: &Layer) -> Result<Option<Layout>> {
        if layer.bits == 0 && layer.hashes == 0 {
            return Ok(None);
        }
        let bits = match layer.power {
            0 => layer.bits,
            power => 1 << power.min(63),
        };
        // A table is rounded up to bytes or to words.
        if !(bits.div_ceil(8)..=bits / 8 + 8).contains(&layer.bytes) {
            let cause = format!("damaged: it has {} bytes for {bits} bits", layer.bytes);
            return Err(Error::invalid(cause));
        }
        let hashing = match self.options & HASHES_OF_64_BITS {
            0 => Hashing::Plain32,
            _ => Hashing::Plain64,
        };
        let hashes = layer.hashes.try_into().unwrap_or(u32::MAX);
        Layout::new(hashing, bits, hashes, Order::Little).map(Some)
    }

    pub(super) fn finish(self) -> Result<Filter> {
        match self.failure {
            Some(error) => Err(error),
            None if self.filter.tables.is_empty() => {
                Err(Error::invalid("damaged: it has no layer"))
            }
            None => Ok(self.filter),
        }
    }
}
