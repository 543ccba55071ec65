//! The catalogue of plug-ins. An entry makes its plug-in with the registry's help, so that one may nest another.

use std::any::Any;
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value as Json};

use crate::spec::normalise;
use crate::{Error, Result, Spec, Value};

/// A kind of plug-in, such as `dyn Adversary`. Names are unique within a kind.
pub trait Kind: 'static {
    /// What messages call it.
    const NOUN: &'static str;
}

/// Says that a `T` is a plug-in of this kind. Each kind implements it once, for all its types.
pub trait Holds<T>: Kind {
    /// Readies the plug-in and boxes it.
    fn hold(plugin: T, registry: &Registry) -> Result<Box<Self>>;
}

/// A plug-in's line in the catalogue: its name, what it does and how to make it.
pub struct Entry<K: Kind + ?Sized> {
    name: String,
    summary: String,
    citation: Option<String>,
    variants: Vec<String>,
    for_study: bool,
    only_when_named: bool,
    assumption: Option<String>,
    defaults: Json,
    check: fn(Json) -> serde_json::Result<()>,
    make: Arc<Make<K>>,
}

type Make<K> = dyn Fn(Json, &Registry) -> Result<Box<K>> + Send + Sync;

// A derive would ask that `K` be `Clone`.
impl<K: Kind + ?Sized> Clone for Entry<K> {
    fn clone(&self) -> Self {
        Self {
            name: self.name.clone(),
            summary: self.summary.clone(),
            citation: self.citation.clone(),
            variants: self.variants.clone(),
            for_study: self.for_study,
            only_when_named: self.only_when_named,
            assumption: self.assumption.clone(),
            defaults: self.defaults.clone(),
            check: self.check,
            make: self.make.clone(),
        }
    }
}

impl<K: Kind + ?Sized> Entry<K> {
    /// Names the type `T`. Its fields are the parameters, and `T::default()` gives their defaults.
    pub fn of<T>(name: &str, summary: &str) -> Self
    where
        K: Holds<T>,
        T: Default + Serialize + DeserializeOwned,
    {
        let hold: fn(Json, &Registry) -> Result<Box<K>> = |parameters, registry| {
            K::hold(
                T::deserialize(parameters).map_err(Error::invalid)?,
                registry,
            )
        };
        Self::making::<T>(name, summary, Arc::new(hold))
    }

    /// Names a plug-in with no parameters that `make` gives, such as one made of closures.
    pub fn from_fn(
        name: &str,
        summary: &str,
        make: impl Fn() -> Box<K> + Send + Sync + 'static,
    ) -> Self {
        Self::from_parameters(name, summary, move |()| make())
    }

    /// Names a plug-in that `make` gives for the parameters `T`, as where several share one type.
    pub fn from_parameters<T: Default + Serialize + DeserializeOwned>(
        name: &str,
        summary: &str,
        make: impl Fn(T) -> Box<K> + Send + Sync + 'static,
    ) -> Self {
        let make = move |parameters, _: &Registry| {
            T::deserialize(parameters)
                .map(&make)
                .map_err(Error::invalid)
        };
        Self::making::<T>(name, summary, Arc::new(make))
    }

    fn making<T: Default + Serialize + DeserializeOwned>(
        name: &str,
        summary: &str,
        make: Arc<Make<K>>,
    ) -> Self {
        Self {
            name: normalise(name),
            summary: summary.to_owned(),
            citation: None,
            variants: Vec::new(),
            for_study: false,
            only_when_named: false,
            assumption: None,
            defaults: serde_json::to_value(T::default()).unwrap_or_default(),
            check: |parameters| T::deserialize(parameters).map(drop),
            make,
        }
    }

    /// Says where the idea comes from.
    #[must_use]
    pub fn cites(mut self, source: &str) -> Self {
        self.citation = Some(source.to_owned());
        self
    }

    /// Adds parameters worth trying besides the defaults, such as `"stride: 256"`.
    /// `search` and the conformance tests play each.
    #[must_use]
    pub fn variant(mut self, parameters: &str) -> Self {
        self.variants.push(format!("{}({parameters})", self.name));
        self
    }

    /// Marks a filter that exists to prove a theorem or to calibrate. `rank` plays it only when it
    /// is named.
    #[must_use]
    pub fn for_study(mut self) -> Self {
        self.for_study = true;
        self
    }

    /// Whether it is [`for_study`](Self::for_study).
    pub fn is_for_study(&self) -> bool {
        self.for_study
    }

    /// Marks a filter that starts a program which may not be installed. No selector picks it, and
    /// `list` does not start it.
    #[must_use]
    pub fn only_when_named(mut self) -> Self {
        self.only_when_named = true;
        self
    }

    /// Whether it plays [`only_when_named`](Self::only_when_named).
    pub fn is_only_when_named(&self) -> bool {
        self.only_when_named
    }

    /// Says in a sentence what an adversary leaves untried, which a ranking lists under `assumes`.
    #[must_use]
    pub fn assumes(mut self, sentence: &str) -> Self {
        self.assumption = Some(sentence.to_owned());
        self
    }

    /// What it [`assumes`](Self::assumes).
    pub fn assumption(&self) -> Option<&str> {
        self.assumption.as_deref()
    }

    /// The name, in lower case with underscores.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it does, in one line.
    pub fn summary(&self) -> &str {
        &self.summary
    }

    /// Where the idea comes from.
    pub fn citation(&self) -> Option<&str> {
        self.citation.as_deref()
    }

    /// The default spec, then each [`variant`](Self::variant).
    pub fn specs(&self) -> Result<Vec<Spec>> {
        let written = std::iter::once(&self.name).chain(&self.variants);
        written.map(|spec| spec.parse()).collect()
    }

    /// Each parameter with its default as a user would write it, or `None` where it has no fixed one.
    pub fn parameters(&self) -> Vec<(&str, Option<String>)> {
        let written = |default: &Json| match default {
            Json::Null => None,
            Json::String(word) if word.parse::<Spec>().is_ok() => Some(word.clone()),
            other => Some(other.to_string()),
        };
        self.declared()
            .map(|(name, default)| (name.as_str(), written(default)))
            .collect()
    }

    fn declared(&self) -> impl Iterator<Item = (&String, &Json)> {
        self.defaults.as_object().into_iter().flat_map(Map::iter)
    }

    /// The spec's parameters, each named, checked, and in the declared order.
    pub(crate) fn arrange(&self, spec: &Spec) -> Result<Vec<(&str, Value)>> {
        let names: Vec<&str> = self.declared().map(|(name, _)| name.as_str()).collect();
        let mut values = vec![None; names.len()];
        for (position, (name, value)) in spec.parameters.iter().enumerate() {
            let index = match name {
                _ if names.is_empty() => return Err(Error::invalid("it takes no parameters")),
                Some(name) => (names.iter().position(|known| known == name))
                    .ok_or_else(|| Error::unknown("parameter", name, names.iter().copied()))?,
                None if position < names.len() => position,
                None => return Err(Error::invalid("there are too many parameters")),
            };
            let name = names[index];
            (self.check)(self.fill(&[(name, value.clone())]))
                .map_err(|cause| Error::invalid(cause).at(format_args!("parameter `{name}`")))?;
            if values[index].replace(value.clone()).is_some() {
                return Err(Error::invalid(format!("parameter `{name}` is given twice")));
            }
        }
        let named = names.into_iter().zip(values);
        Ok(named.filter_map(|(name, v)| Some((name, v?))).collect())
    }

    pub(crate) fn is_default(&self, name: &str, value: &Value) -> bool {
        let default = &self.defaults[name];
        match (default.as_f64(), value.as_f64()) {
            (Some(default), Some(number)) => default == number,
            _ => *default == value.to_json(),
        }
    }

    pub(crate) fn make(&self, given: &[(&str, Value)], registry: &Registry) -> Result<Box<K>> {
        (self.make)(self.fill(given), registry)
    }

    fn fill(&self, given: &[(&str, Value)]) -> Json {
        let mut parameters = self.defaults.clone();
        for (name, value) in given {
            parameters[*name] = value.to_json();
        }
        parameters
    }
}

/// The plug-ins that a program knows, of every kind.
#[derive(Clone, Default)]
pub struct Registry {
    entries: Vec<Arc<dyn Any + Send + Sync>>,
    /// Those that came with filterduel, once [`seal`](Self::seal) has said which.
    built_in: Vec<Arc<dyn Any + Send + Sync>>,
}

/// A plug-in made from a [`Spec`].
#[non_exhaustive]
pub struct Made<K: ?Sized> {
    /// The plug-in itself.
    pub plugin: Box<K>,
    /// The spec as results show it: the parameters given, named and in their declared order.
    pub label: Spec,
    /// The label without the parameters that equal their defaults. Seeds derive from this.
    pub canonical: Spec,
}

impl Registry {
    /// An empty registry.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a plug-in. It is an error if its kind already has one of that name.
    pub fn add<K: Kind + ?Sized>(&mut self, entry: Entry<K>) -> Result<&mut Self> {
        let (noun, name) = (K::NOUN, entry.name());
        if name.parse::<Spec>() != Ok(Spec::named(name)) {
            let cause = "a name is a letter followed by letters, digits and underscores";
            return Err(Error::invalid(cause).at(format_args!("{noun} `{name}`")));
        }
        if self.entries::<K>().any(|known| known.name() == name) {
            let cause = format!("the {noun} name `{name}` is registered twice");
            return Err(Error::invalid(cause));
        }
        self.entries.push(Arc::new(entry));
        Ok(self)
    }

    /// Adds a plug-in in place of any of its kind that has the same name.
    pub fn replace<K: Kind + ?Sized>(&mut self, entry: Entry<K>) -> Result<&mut Self> {
        let namesake = |known: &Entry<K>| known.name() == entry.name();
        (self.entries).retain(|known| !known.downcast_ref().is_some_and(namesake));
        self.add(entry)
    }

    /// The plug-ins of one kind, in the order added.
    pub fn entries<K: Kind + ?Sized>(&self) -> impl Iterator<Item = &Entry<K>> {
        self.entries.iter().filter_map(|entry| entry.downcast_ref())
    }

    /// Marks the plug-ins so far as built in.
    #[doc(hidden)]
    pub fn seal(&mut self) {
        self.built_in.clone_from(&self.entries);
    }

    /// The plug-ins of one kind that the program added itself.
    #[doc(hidden)]
    pub fn added<K: Kind + ?Sized>(&self) -> impl Iterator<Item = &Entry<K>> {
        let is_added = |entry: &&Arc<_>| !self.built_in.iter().any(|own| Arc::ptr_eq(own, entry));
        (self.entries.iter().filter(is_added)).filter_map(|entry| entry.downcast_ref())
    }

    /// Makes the plug-in that a spec names.
    pub fn make<K: Kind + ?Sized>(&self, spec: &Spec) -> Result<Made<K>> {
        let entry = self.entry::<K>(spec.name())?;
        let made = entry.arrange(spec).and_then(|given| {
            Ok(Made {
                plugin: entry.make(&given, self)?,
                label: self.tidy::<K>(spec, true)?,
                canonical: self.tidy::<K>(spec, false)?,
            })
        });
        made.map_err(|error| error.at(format_args!("{} `{}`", K::NOUN, spec.name())))
    }

    fn entry<K: Kind + ?Sized>(&self, name: &str) -> Result<&Entry<K>> {
        let entry = self.entries::<K>().find(|entry| entry.name() == name);
        entry.ok_or_else(|| Error::unknown(K::NOUN, name, self.entries::<K>().map(Entry::name)))
    }

    fn tidy<K: Kind + ?Sized>(&self, spec: &Spec, keep_defaults: bool) -> Result<Spec> {
        let entry = self.entry::<K>(spec.name())?;
        let mut tidied = Spec::named(spec.name());
        for (name, mut value) in entry.arrange(spec)? {
            // A nested word may be no plug-in of this kind, and then stays as it was written.
            if let Value::Spec(nested) = &value
                && let Ok(nested) = self.tidy::<K>(nested, keep_defaults)
            {
                value = Value::Spec(nested);
            }
            if keep_defaults || !entry.is_default(name, &value) {
                tidied = tidied.with(name, value);
            }
        }
        Ok(tidied)
    }
}
