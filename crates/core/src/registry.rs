use std::any::Any;
use std::sync::Arc;

use crate::{Entry, Error, Kind, Result, Spec, Value};

/// The plug-ins that a program knows, of every kind.
#[derive(Clone, Default)]
pub struct Registry {
    entries: Vec<Arc<dyn Any + Send + Sync>>,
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
