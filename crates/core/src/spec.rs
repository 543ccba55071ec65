mod parse;

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Result;

/// A plug-in's name and parameters, such as `queuing(inner: qht(bits: 3), parts: 10)`.
///
/// The syntax is RON's. Case, and `-` against `_`, do not matter in names. Parameters without a
/// name are taken in their declared order. A parameter of type `Spec` names another plug-in.
#[derive(Clone, Debug, PartialEq)]
pub struct Spec {
    name: String,
    pub(crate) parameters: Vec<(Option<String>, Value)>,
}

/// The value of a parameter in a [`Spec`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// `true` or `false`.
    Bool(bool),
    /// A whole number, however it was written.
    Integer(i128),
    /// Any other number.
    Float(f64),
    /// Quoted text.
    Text(String),
    /// Values in square brackets.
    List(Vec<Value>),
    /// A bare word, or another plug-in.
    Spec(Spec),
}

impl Spec {
    /// A name with no parameters.
    pub fn named(name: &str) -> Self {
        Self {
            name: normalise(name),
            parameters: Vec::new(),
        }
    }

    /// The name, in lower case with underscores.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The parameters as written, each with its name if it has one.
    pub fn parameters(&self) -> impl Iterator<Item = (Option<&str>, &Value)> {
        (self.parameters.iter()).map(|(name, value)| (name.as_deref(), value))
    }

    /// The value given for a named parameter.
    pub fn get(&self, parameter: &str) -> Option<&Value> {
        let mut parameters = self.parameters.iter();
        let (_, value) = parameters.find(|(name, _)| name.as_deref() == Some(parameter))?;
        Some(value)
    }

    /// Sets a named parameter.
    #[must_use]
    pub fn with(mut self, parameter: &str, value: Value) -> Self {
        let parameter = Some(normalise(parameter));
        self.parameters.retain(|(name, _)| *name != parameter);
        self.parameters.push((parameter, value));
        self
    }
}

impl Value {
    /// The value as a number, if it is one.
    pub fn as_f64(&self) -> Option<f64> {
        match self {
            Self::Integer(integer) => Some(*integer as f64),
            Self::Float(float) => Some(*float),
            _ => None,
        }
    }

    /// The form in which a plug-in's `Deserialize` gets it.
    pub(crate) fn to_json(&self) -> serde_json::Value {
        match self {
            Self::Bool(flag) => (*flag).into(),
            Self::Integer(integer) => serde_json::Number::from_i128(*integer)
                .map_or_else(|| (*integer as f64).into(), Into::into),
            Self::Float(float) => (*float).into(),
            Self::Text(text) => text.as_str().into(),
            Self::List(values) => values.iter().map(Self::to_json).collect(),
            Self::Spec(spec) if spec.name == "none" => serde_json::Value::Null,
            Self::Spec(spec) => spec.to_string().into(),
        }
    }
}

pub(crate) fn normalise(name: &str) -> String {
    name.to_lowercase().replace('-', "_")
}

impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.parameters.is_empty() {
            return f.pad(&self.name);
        }
        let written = self.parameters.iter().map(|(name, value)| match name {
            Some(name) => format!("{name}: {value}"),
            None => value.to_string(),
        });
        let written: Vec<String> = written.collect();
        f.pad(&format!("{}({})", self.name, written.join(", ")))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(flag) => write!(f, "{flag}"),
            Self::Integer(integer) => write!(f, "{integer}"),
            Self::Float(float) => write!(f, "{float:?}"),
            Self::Text(text) => write!(f, "{text:?}"),
            Self::List(values) => {
                let written: Vec<String> = values.iter().map(Self::to_string).collect();
                write!(f, "[{}]", written.join(", "))
            }
            Self::Spec(spec) => write!(f, "{spec}"),
        }
    }
}

impl Serialize for Spec {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Spec {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        text.parse().map_err(serde::de::Error::custom)
    }
}
