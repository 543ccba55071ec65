//! Gets past the values of an RDB file that are no filters. None of them states its length.

use filterduel_core::Result;

use self::Part::{Bytes, Each, Number, Other, String};
use super::encoding::{Text, number};
use crate::input::Input;

/// The marks before each part of a module's value.
pub(super) mod tag {
    pub(in super::super) const END: u64 = 0;
    pub(super) const SIGNED: u64 = 1;
    pub(in super::super) const UNSIGNED: u64 = 2;
    pub(super) const FLOAT: u64 = 3;
    pub(in super::super) const DOUBLE: u64 = 4;
    pub(in super::super) const STRING: u64 = 5;
}

#[derive(Clone, Copy)]
pub(super) enum Part {
    Number,
    String,
    Bytes(u64),
    /// A count, and that many of these.
    Each(&'static [Part]),
    Other(fn(&mut Input) -> Result<()>),
}

/// The parts of a value of this type, or of a record with this code, as `rdb.h` numbers them.
pub(super) fn parts(code: u8) -> Option<&'static [Part]> {
    Some(match code {
        0 | 9..=13 | 16 | 17 | 20 | 23 => &[String],
        1 | 2 | 14 => &[Each(&[String])],
        3 => &[Each(&[String, Other(written_score)])],
        4 => &[Each(&[String, String])],
        5 => &[Each(&[String, Bytes(8)])],
        18 => &[Each(&[Number, String])],
        22 => &[Each(&[Number, String, String])],
        24 => &[Bytes(8), Each(&[Number, String, String])],
        25 => &[Bytes(8), String],
        15 => &[Other(stream::<1>)],
        19 => &[Other(stream::<2>)],
        21 => &[Other(stream::<3>)],
        26 => &[Other(stream::<4>)],
        27 => &[Other(stream::<5>)],
        28 => &[Other(array)],
        244 => &[Number, Number, Number],
        245 => &[String],
        247 => &[Number, Other(module_value)],
        248 => &[Number],
        249 => &[Bytes(1)],
        250 => &[String, String],
        251 => &[Number, Number],
        252 => &[Bytes(8)],
        253 => &[Bytes(4)],
        _ => return None,
    })
}

pub(super) fn skip(input: &mut Input, parts: &[Part]) -> Result<()> {
    parts.iter().try_for_each(|part| match *part {
        Number => number(input).map(drop),
        String => Text::start(input)?.skip(input),
        Bytes(count) => input.skip(count),
        Each(parts) => (0..number(input)?).try_for_each(|_| skip(input, parts)),
        Other(skip) => skip(input),
    })
}

pub(super) fn module_value(input: &mut Input) -> Result<()> {
    loop {
        let part = match number(input)? {
            tag::END => return Ok(()),
            tag::SIGNED | tag::UNSIGNED => Number,
            tag::FLOAT => Bytes(4),
            tag::DOUBLE => Bytes(8),
            tag::STRING => String,
            other => return Err(input.damaged(format!("a module's value has the tag {other}"))),
        };
        skip(input, &[part])?;
    }
}

/// The three highest lengths stand for infinities and for no number.
fn written_score(input: &mut Input) -> Result<()> {
    let length = input.byte()?;
    input.skip(if length < 253 { length.into() } else { 0 })
}

fn stream<const VERSION: u8>(input: &mut Input) -> Result<()> {
    const IDS: Part = Each(&[Bytes(16)]);
    let since = |version, parts: &'static [Part]| if VERSION >= version { parts } else { &[] };
    skip(input, &[Each(&[String, String]), Number, Number, Number])?;
    skip(input, since(2, &[Number; 5]))?;
    for _group in 0..number(input)? {
        skip(input, &[String, Number, Number])?;
        skip(input, since(2, &[Number]))?;
        skip(input, &[Each(&[Bytes(24), Number])])?;
        for _consumer in 0..number(input)? {
            skip(
                input,
                &[String, Bytes(if VERSION >= 3 { 16 } else { 8 }), IDS],
            )?;
        }
        skip(input, since(5, &[IDS]))?;
    }
    const PRODUCERS: Part = Each(&[String, Each(&[String, Number, Number])]);
    skip(
        input,
        since(4, &[Number, Number, PRODUCERS, Number, Number]),
    )
}

fn array(input: &mut Input) -> Result<()> {
    let (count, has_cursor) = (number(input)?, number(input)? != 0);
    skip(input, if has_cursor { &[Number] } else { &[] })?;
    (0..count).try_for_each(|_| {
        let (_index, kind) = (number(input)?, number(input)?);
        skip(
            input,
            if matches!(kind, 1 | 2) {
                &[Bytes(8)]
            } else {
                &[String]
            },
        )
    })
}
