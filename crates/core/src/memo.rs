use std::any::{Any, TypeId};
use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::Result;

type Kept = HashMap<(TypeId, String), Arc<dyn Any + Send + Sync>>;

/// Work that the filters of one run share, such as a trained model. Clones share their contents.
#[derive(Clone, Default)]
pub struct Memo(Arc<Mutex<Kept>>);

impl Memo {
    /// What `make` gives, or gave before. `name` must tell apart all that `make` depends on.
    pub fn get_or_make<T: Send + Sync + 'static>(
        &self,
        name: &str,
        make: impl FnOnce() -> Result<T>,
    ) -> Result<Arc<T>> {
        let key = (TypeId::of::<T>(), name.to_owned());
        let known = self.lock().get(&key).cloned();
        // Two threads may both make it. Waiting instead could deadlock a `make` that uses the pool.
        let kept = match known {
            Some(kept) => kept,
            None => {
                let made = Arc::new(make()?);
                self.lock().entry(key).or_insert(made).clone()
            }
        };
        Ok(kept.downcast().expect("the key holds the type"))
    }

    fn lock(&self) -> MutexGuard<'_, Kept> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
