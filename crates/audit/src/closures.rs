use std::sync::Arc;

use filterduel_core::{
    Ability, Blueprint, Build, Design, Error, Facts, Filter, Item, Result, Seed, Sizing,
};

type Create<F> = Arc<dyn Fn(&[Item], usize, f64, Seed) -> F + Send + Sync>;
type Change<F> = Arc<dyn Fn(&mut F, &[u8]) -> bool + Send + Sync>;
type Save<F> = Arc<dyn Fn(&F) -> Vec<u8> + Send + Sync>;
type Load<F> = Arc<dyn Fn(&[u8]) -> F + Send + Sync>;

/// A Rust filter of type `F`, described by a few closures.
#[must_use]
pub struct Closures<F> {
    create: Create<F>,
    contains: Change<F>,
    insert: Option<Change<F>>,
    remove: Option<Change<F>>,
    reload: Option<(Save<F>, Load<F>)>,
    grows: bool,
}

impl<F> Closures<F> {
    /// A filter that starts empty. `create` gets a capacity, a rate and a seed, which is for a
    /// filter that draws a random key by default. `insert` returns `false` only if it **refused**
    /// the item, so do not pass on a result that means "was already there".
    pub fn new(
        create: impl Fn(usize, f64, Seed) -> F + Send + Sync + 'static,
        insert: impl Fn(&mut F, &[u8]) -> bool + Send + Sync + 'static,
        contains: impl Fn(&F, &[u8]) -> bool + Send + Sync + 'static,
    ) -> Self {
        Self {
            insert: Some(Arc::new(insert)),
            ..Self::immutable(move |_, n, fpr, seed| create(n, fpr, seed), contains)
        }
    }

    /// A filter that is built on all its members at once, and takes no inserts.
    pub fn immutable(
        build: impl Fn(&[Item], usize, f64, Seed) -> F + Send + Sync + 'static,
        contains: impl Fn(&F, &[u8]) -> bool + Send + Sync + 'static,
    ) -> Self {
        Self {
            create: Arc::new(build),
            contains: Arc::new(move |filter, item| contains(filter, item)),
            insert: None,
            remove: None,
            reload: None,
            grows: false,
        }
    }

    /// It takes removals. `remove` says whether the item seemed to be there.
    pub fn remove(
        mut self,
        remove: impl Fn(&mut F, &[u8]) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.remove = Some(Arc::new(remove));
        self
    }

    /// It can be saved and loaded.
    pub fn reload(
        mut self,
        save: impl Fn(&F) -> Vec<u8> + Send + Sync + 'static,
        load: impl Fn(&[u8]) -> F + Send + Sync + 'static,
    ) -> Self {
        self.reload = Some((Arc::new(save), Arc::new(load)));
        self
    }

    /// It keeps its rate beyond its capacity.
    pub fn grows(mut self) -> Self {
        self.grows = true;
        self
    }
}

// A derive would ask that `F` be `Clone`.
impl<F> Clone for Closures<F> {
    fn clone(&self) -> Self {
        Self {
            create: self.create.clone(),
            contains: self.contains.clone(),
            insert: self.insert.clone(),
            remove: self.remove.clone(),
            reload: self.reload.clone(),
            grows: self.grows,
        }
    }
}

struct Plan<F> {
    closures: Closures<F>,
    n: usize,
    fpr: f64,
}

struct Built<F> {
    closures: Closures<F>,
    filter: F,
    refused: Vec<usize>,
}

impl<F: 'static> Design for Closures<F> {
    fn plan(&self, sizing: &Sizing) -> Result<Box<dyn Blueprint>> {
        let (closures, n, fpr) = (self.clone(), sizing.n, sizing.fpr);
        Ok(Box::new(Plan { closures, n, fpr }))
    }
}

impl<F> Plan<F> {
    fn wrap(&self, filter: F) -> Box<Built<F>> {
        Box::new(Built {
            closures: self.closures.clone(),
            filter,
            refused: Vec::new(),
        })
    }
}

impl<F: 'static> Blueprint for Plan<F> {
    fn build(&self, build: &Build) -> Result<Box<dyn Filter>> {
        let mut built = self.wrap((self.closures.create)(
            build.members,
            self.n,
            self.fpr,
            build.seed,
        ));
        if let Some(insert) = &self.closures.insert {
            let refuses = |index: &usize| !insert(&mut built.filter, &build.members[*index]);
            built.refused = (0..build.members.len()).filter(refuses).collect();
        }
        Ok(built)
    }

    fn facts(&self) -> Facts {
        let abilities = [
            self.closures.insert.is_some().then_some(Ability::Insert),
            self.closures.remove.is_some().then_some(Ability::Remove),
            self.closures.reload.is_some().then_some(Ability::Save),
            self.closures.grows.then_some(Ability::Grow),
        ];
        let mut facts = Facts::new(abilities.into_iter().flatten());
        // Nothing says that the closures draw on the seed alone.
        facts.irreproducible = true;
        facts
    }

    fn load(&self, state: &[u8]) -> Result<Box<dyn Filter>> {
        let (_, load) = given(&self.closures.reload, "reload")?;
        Ok(self.wrap(load(state)))
    }
}

impl<F> Filter for Built<F> {
    fn contains(&mut self, item: &Item) -> Result<bool> {
        Ok((self.closures.contains)(&mut self.filter, item))
    }

    fn insert(&mut self, item: &Item) -> Result<bool> {
        Ok(given(&self.closures.insert, "insert")?(
            &mut self.filter,
            item,
        ))
    }

    fn remove(&mut self, item: &Item) -> Result<bool> {
        Ok(given(&self.closures.remove, "remove")?(
            &mut self.filter,
            item,
        ))
    }

    fn refused(&self) -> &[usize] {
        &self.refused
    }

    fn save(&mut self) -> Result<Vec<u8>> {
        let (save, _) = given(&self.closures.reload, "reload")?;
        Ok(save(&self.filter))
    }
}

fn given<'a, T>(closure: &'a Option<T>, name: &str) -> Result<&'a T> {
    let missing = || Error::unsupported(format!("the filter has no `{name}` closure"));
    closure.as_ref().ok_or_else(missing)
}
