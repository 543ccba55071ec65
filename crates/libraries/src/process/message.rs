//! What goes over the pipes. Requests are exact; replies are read liberally.

use filterduel_core::{Ability, Facts, Item, Promise};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;
use serde_json::value::RawValue;

pub(super) const PROTOCOL: u32 = 1;

#[derive(Serialize)]
#[serde(tag = "op", rename_all = "snake_case")]
pub(super) enum Request<'a> {
    Hello {
        protocol: u32,
    },
    Build {
        id: u64,
        n: usize,
        fpr: f64,
        seed: String,
        items: &'a [Item],
    },
    Query {
        id: u64,
        items: &'a [Item],
    },
    Insert {
        id: u64,
        items: &'a [Item],
        #[serde(skip_serializing_if = "Option::is_none")]
        threads: Option<usize>,
    },
    Remove {
        id: u64,
        items: &'a [Item],
    },
    Save {
        id: u64,
    },
    Load {
        id: u64,
        state: &'a RawValue,
    },
    Union {
        id: u64,
        other: u64,
    },
    Intersect {
        id: u64,
        other: u64,
    },
    Copy {
        id: u64,
        from: u64,
    },
    Clear {
        id: u64,
    },
    Count {
        id: u64,
    },
    Drop {
        id: u64,
    },
}

/// Any reply. Unknown fields are ignored, and `null` is the same as absent.
#[derive(Deserialize)]
pub(super) struct Reply {
    pub(super) error: Option<Value>,
    pub(super) answers: Option<Vec<Answer>>,
    pub(super) refused: Option<Vec<usize>>,
    pub(super) bits: Option<f64>,
    /// Goes back in `load` exactly as it came, so it may be any JSON.
    pub(super) state: Option<Box<RawValue>>,
    /// This and `rate` are checked only in the reply that they belong to.
    pub(super) count: Option<Value>,
    name: Option<String>,
    can: Option<Vec<String>>,
    reproducible: Option<Answer>,
    rate: Option<Value>,
    documented: Option<Value>,
}

/// `true` or `false`, or 1 or 0.
pub(super) struct Answer(pub(super) bool);

impl<'de> Deserialize<'de> for Answer {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match <&RawValue>::deserialize(deserializer)?.get() {
            "true" | "1" => Ok(Self(true)),
            "false" | "0" => Ok(Self(false)),
            _ => Err(D::Error::custom("expected true or false")),
        }
    }
}

impl Request<'_> {
    pub(super) fn op(&self) -> &'static str {
        match self {
            Self::Hello { .. } => "hello",
            Self::Build { .. } => "build",
            Self::Query { .. } => "query",
            Self::Insert { .. } => "insert",
            Self::Remove { .. } => "remove",
            Self::Save { .. } => "save",
            Self::Load { .. } => "load",
            Self::Union { .. } => "union",
            Self::Intersect { .. } => "intersect",
            Self::Copy { .. } => "copy",
            Self::Clear { .. } => "clear",
            Self::Count { .. } => "count",
            Self::Drop { .. } => "drop",
        }
    }
}

impl Reply {
    /// Reads a line, and checks that it holds what the request asked for.
    pub(super) fn parse(line: &[u8], request: &Request) -> Result<Self, String> {
        if !line.starts_with(b"{") {
            return Err("it is not a JSON object".to_owned());
        }
        let text = String::from_utf8_lossy(line);
        let mut reply: Self = serde_json::from_str(&text).map_err(|cause| cause.to_string())?;
        reply.error.take_if(|error| *error == false || *error == "");
        match reply.error {
            Some(_) => Ok(reply),
            None => reply.flaw(request).map_or(Ok(reply), Err),
        }
    }

    fn flaw(&self, request: &Request) -> Option<String> {
        match request {
            Request::Query { items, .. }
            | Request::Insert { items, .. }
            | Request::Remove { items, .. } => {
                let (answers, items) = (self.answers.as_ref().map_or(0, Vec::len), items.len());
                (answers != items).then(|| format!("it has {answers} `answers` for {items} items"))
            }
            Request::Build { items, .. } => {
                let index = self.refused.iter().flatten().find(|i| **i >= items.len())?;
                Some(format!(
                    "`refused` names index {index} of {} items",
                    items.len()
                ))
            }
            Request::Save { .. } if self.state.is_none() => Some("it has no `state`".to_owned()),
            Request::Count { .. } if !self.count.as_ref().is_some_and(Value::is_number) => {
                Some("it has no number for `count`".to_owned())
            }
            Request::Hello { .. } if self.rate.is_some() && self.rate().is_none() => {
                Some("`rate` must be a number above 0 and below 1".to_owned())
            }
            _ => None,
        }
    }

    fn rate(&self) -> Option<f64> {
        let rate = self.rate.as_ref()?.as_f64()?;
        (rate > 0.0 && rate < 1.0).then_some(rate)
    }

    /// What a reply to `hello` declares. Abilities that this version does not know are ignored.
    pub(super) fn facts(&self) -> Facts {
        let known = [
            Ability::Insert,
            Ability::Remove,
            Ability::Grow,
            Ability::Save,
            Ability::Union,
            Ability::Intersect,
            Ability::Copy,
            Ability::Clear,
            Ability::Count,
            Ability::Refuse,
            Ability::Threads,
            Ability::RawState,
            Ability::AnySize,
        ];
        let claimed = |ability: &Ability| {
            let mut words = self.can.iter().flatten();
            words.any(|word| word.eq_ignore_ascii_case(&ability.to_string()))
        };
        let mut facts = Facts::new(known.into_iter().filter(claimed));
        facts.takes_duplicates = true;
        facts.irreproducible = matches!(self.reproducible, Some(Answer(false)));
        facts.promise = (self.rate()).map(|rate| Promise::new(rate, "the rate that it declares"));
        let causes = self.documented.iter().flat_map(|given| match given {
            Value::Array(list) => list,
            one => std::slice::from_ref(one),
        });
        facts.documented = (causes.filter_map(Value::as_str))
            .map(|cause| excerpt(cause.as_bytes()))
            .collect();
        facts.name = self.name.as_deref().map(|name| excerpt(name.as_bytes()));
        facts
    }
}

/// The start of something that a child wrote, safe to print on one line.
pub(super) fn excerpt(bytes: &[u8]) -> String {
    const LENGTH: usize = 200;
    let start = printable(&bytes[..bytes.len().min(LENGTH)]).replace('\n', " ");
    start + if bytes.len() > LENGTH { "…" } else { "" }
}

/// Text without the control codes that would drive a terminal.
pub(super) fn printable(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes).replace('\t', " ");
    text.replace(|c: char| c.is_control() && c != '\n', "")
}
