//! A RedisBloom filter as the module saves it in an RDB file or a `DUMP`.

use filterduel_core::{Error, Result};

use super::chain::{Chain, Layer};
use super::encoding::{Text, number};
use super::skip::{module_value, tag};
use crate::found::Filter;
use crate::input::Input;

/// For a filter that has `before` others before it in its file. After the inner error, the file
/// can be read on.
pub(super) fn bloom(input: &mut Input, encoding: u64, before: usize) -> Result<Result<Filter>> {
    if encoding > 4 {
        let cause = format!("it has encoding {encoding}, and only those up to 4 can be read");
        return module_value(input).map(|()| Err(Error::invalid(cause)));
    }
    let since = |first, input: &mut Input| match encoding >= first {
        true => unsigned(input).map(Some),
        false => Ok(None),
    };
    let (items, layers) = (unsigned(input)?, unsigned(input)?);
    let (options, _growth) = (since(2, input)?, since(4, input)?);
    let mut chain = Chain::new(options.unwrap_or(0), items, before);
    for _ in 0..layers {
        let (capacity, error) = (unsigned(input)?, double(input)?);
        let (hashes, bits_per_item) = (unsigned(input)?, double(input)?);
        let bits = since(1, input)?.unwrap_or((capacity as f64 * bits_per_item) as u64);
        let power = since(1, input)?.unwrap_or(0);
        tagged(input, tag::STRING)?;
        let table = Text::start(input)?;
        let bytes = table.length();
        let layer = Layer {
            bytes,
            bits,
            power,
            hashes,
            error,
        };
        chain.add(&layer, |sink| table.stream(input, sink))?;
        let _items = unsigned(input)?;
    }
    tagged(input, tag::END)?;
    Ok(chain.finish())
}

fn tagged(input: &mut Input, expected: u64) -> Result<()> {
    match number(input)? {
        tag if tag == expected => Ok(()),
        tag => Err(input.damaged(format!("a filter has the tag {tag} in place of {expected}"))),
    }
}

fn unsigned(input: &mut Input) -> Result<u64> {
    tagged(input, tag::UNSIGNED)?;
    number(input)
}

fn double(input: &mut Input) -> Result<f64> {
    tagged(input, tag::DOUBLE)?;
    input.array().map(f64::from_le_bytes)
}
