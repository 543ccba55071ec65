//! The chunks of `BF.SCANDUMP`, joined in order: a header, and then each layer's bits.

use filterduel_core::Result;

use super::chain::{Chain, Layer};
use crate::found::Filter;
use crate::input::Input;

const LAYER_BYTES: u64 = 53;
/// The option by which a header says that a seed follows its layers.
const SEEDED: u32 = 1 << 31;

/// A count of items, of layers and the options, each with its high bytes clear.
pub(super) fn may_start(head: &[u8]) -> bool {
    matches!(head, [_, _, _, _, _, _, 0, 0, low, high, 0, 0, 0..16, 0, 0, 0 | 0x80, ..] if low | high != 0)
}

pub(super) fn read(input: &mut Input) -> Result<Filter> {
    let items = u64::from_le_bytes(input.array()?);
    let mut number = || input.array().map(u32::from_le_bytes);
    let (count, options, _growth) = (number()?, number()?, number()?);
    input.expect(LAYER_BYTES * u64::from(count))?;
    let layers = (0..count)
        .map(|_| layer(input))
        .collect::<Result<Vec<_>>>()?;
    input.skip(if options & SEEDED == 0 { 0 } else { 8 })?;
    let bytes = layers.iter().map(|layer| layer.bytes);
    input.expect_only(bytes.fold(0, u64::saturating_add))?;

    let mut chain = Chain::new(options.into(), items, 0);
    for layer in layers {
        chain.add(&layer, |sink| input.stream(layer.bytes, sink))?;
    }
    chain.finish()
}

fn layer(input: &mut Input) -> Result<Layer> {
    let mut number = || input.array().map(u64::from_le_bytes);
    let (bytes, bits, _items) = (number()?, number()?, number()?);
    let (error, _bits_per_item) = (f64::from_bits(number()?), number()?);
    let hashes = u32::from_le_bytes(input.array()?).into();
    let _capacity: [u8; 8] = input.array()?;
    let power = input.byte()?.into();
    Ok(Layer {
        bytes,
        bits,
        power,
        hashes,
        error,
    })
}
