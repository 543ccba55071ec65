//! Reads the structure of a spec. `ron::Value` cannot, since it drops the names of structs.

use std::str::FromStr;

use super::{Spec, Value, normalise};
use crate::{Error, Result};

const MAX_DEPTH: usize = 16;
/// Above 2^53, a float does not stand for one whole number.
const LARGEST_EXACT: f64 = (1u64 << 53) as f64;

pub(super) fn value(text: &str) -> Result<Value> {
    let mut parser = Parser { text, rest: text };
    let value = parser.value(0)?;
    parser.skip_blanks();
    match parser.rest {
        "" => Ok(value),
        _ => Err(parser.error("expected the end")),
    }
}

/// `10k` as `10e3` and `0.1%` as `0.1e-2`, which read exactly as the plain numbers do.
fn with_exponent(number: &str) -> String {
    let units = [("kK", 3), ("mM", 6), ("gG", 9), ("%", -2)];
    let scaled = units.into_iter().find_map(|(letters, exponent)| {
        let digits = number.strip_suffix(|c| letters.contains(c))?;
        Some(format!("{}e{exponent}", digits.replace('_', "")))
    });
    scaled.unwrap_or_else(|| number.to_owned())
}

#[derive(Clone, Copy)]
struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Parser<'a> {
    fn value(&mut self, depth: usize) -> Result<Value> {
        if depth > MAX_DEPTH {
            return Err(self.error(&format!("nested more than {MAX_DEPTH} deep")));
        }
        if self.eat('[') {
            return self.sequence(']', |p| p.value(depth + 1)).map(Value::List);
        }
        if ["\"", "r\"", "r#"].iter().any(|q| self.rest.starts_with(q)) {
            return self.text();
        }
        match self.rest.chars().next() {
            Some('0'..='9' | '-' | '+' | '.') => self.number(),
            Some('a'..='z' | 'A'..='Z' | '_') => self.named(depth),
            _ => Err(self.error("expected a name or a value")),
        }
    }

    fn named(&mut self, depth: usize) -> Result<Value> {
        let mut spec = Spec::named(self.word());
        if self.eat('(') {
            spec.parameters = self.sequence(')', |parser| parser.parameter(depth + 1))?;
        }
        Ok(match (spec.name(), spec.parameters.as_slice()) {
            ("true", []) => Value::Bool(true),
            ("false", []) => Value::Bool(false),
            ("some", [(None, value)]) => value.clone(),
            _ => Value::Spec(spec),
        })
    }

    fn parameter(&mut self, depth: usize) -> Result<(Option<String>, Value)> {
        let mut ahead = *self;
        let word = ahead.word();
        let name = (!word.is_empty() && ahead.eat(':')).then(|| {
            *self = ahead;
            normalise(word)
        });
        Ok((name, self.value(depth)?))
    }

    fn sequence<T>(
        &mut self,
        close: char,
        mut element: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut elements = Vec::new();
        while !self.eat(close) {
            elements.push(element(self)?);
            if !self.eat(',') && !self.rest.starts_with(close) {
                return Err(self.error(&format!("expected `,` or `{close}`")));
            }
        }
        Ok(elements)
    }

    fn number(&mut self) -> Result<Value> {
        let start = *self;
        let written = self.take(|c| c.is_ascii_alphanumeric() || "+-._%".contains(c));
        let written = &with_exponent(written);
        // RON reads no `i128` without a feature, and a float would round a large integer.
        let signed = || ron::from_str::<i64>(written).map(i128::from);
        if let Ok(integer) = (ron::from_str::<u64>(written).map(i128::from)).or_else(|_| signed()) {
            return Ok(Value::Integer(integer));
        }
        match ron::from_str::<f64>(written) {
            Ok(whole) if whole.fract() == 0.0 && whole.abs() <= LARGEST_EXACT => {
                Ok(Value::Integer(whole as i128))
            }
            Ok(float) if float.is_finite() => Ok(Value::Float(float)),
            _ => Err(start.error("expected a finite number")),
        }
    }

    fn text(&mut self) -> Result<Value> {
        let malformed = || self.error("expected well-formed quoted text");
        let mut reader = ron::Deserializer::from_str(self.rest).map_err(|_| malformed())?;
        let text = serde::Deserialize::deserialize(&mut reader).map_err(|_| malformed())?;
        self.rest = &self.rest[self.rest.len() - reader.remainder().len()..];
        Ok(Value::Text(text))
    }

    fn word(&mut self) -> &'a str {
        self.take(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-')
    }

    fn take(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let end = self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len());
        let (taken, rest) = self.rest.split_at(end);
        self.rest = rest;
        taken
    }

    fn eat(&mut self, symbol: char) -> bool {
        self.skip_blanks();
        let rest = self.rest.strip_prefix(symbol);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn skip_blanks(&mut self) {
        loop {
            self.rest = self.rest.trim_start();
            let comment_end = match self.rest.get(..2) {
                Some("//") => "\n",
                Some("/*") => "*/",
                _ => return,
            };
            let after = self.rest[2..].split_once(comment_end);
            self.rest = after.map_or("", |(_, rest)| rest);
        }
    }

    fn error(&self, cause: &str) -> Error {
        let read = &self.text[..self.text.len() - self.rest.len()];
        let position = read.chars().count() + 1;
        let found: String = self.rest.chars().take(20).collect();
        Error::invalid(match self.rest {
            "" => format!("{cause} at character {position}, where the text ends"),
            _ => format!("{cause} at character {position}, found {found:?}"),
        })
    }
}

impl FromStr for Value {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        value(text)
    }
}

impl FromStr for Spec {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.parse()? {
            Value::Spec(spec) => Ok(spec),
            other => Err(Error::invalid(format!("expected a name, found {other}"))),
        }
    }
}
