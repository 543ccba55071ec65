//! The saved form through `serde`.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_bytes::ByteBuf;

use crate::{Key, KeyedBlocked};

/// Writes what [`KeyedBlocked::to_bytes`] gives, and so never the key.
impl Serialize for KeyedBlocked {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&self.to_bytes())
    }
}

impl KeyedBlocked {
    /// Loads what `Serialize` wrote, with the feature `serde`. There is no `Deserialize`, since that
    /// could not be given the key. For a field, name a function that knows it:
    ///
    /// ```
    /// use filterduel_blocked::{Key, KeyedBlocked};
    /// use serde::{Deserialize, Deserializer, Serialize};
    /// # fn my_key() -> Key { Key::from_bytes([7; 16]) }
    ///
    /// #[derive(Serialize, Deserialize)]
    /// struct Crawl {
    ///     #[serde(deserialize_with = "under_my_key")]
    ///     seen: KeyedBlocked,
    /// }
    ///
    /// fn under_my_key<'de, D: Deserializer<'de>>(input: D) -> Result<KeyedBlocked, D::Error> {
    ///     KeyedBlocked::deserialize_with_key(input, &my_key())
    /// }
    ///
    /// let mut seen = KeyedBlocked::with_key(100, 0.01, &my_key())?;
    /// seen.insert("apple");
    /// let crawl: Crawl = serde_json::from_str(&serde_json::to_string(&Crawl { seen })?)?;
    /// assert!(crawl.seen.contains("apple"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn deserialize_with_key<'de, D: Deserializer<'de>>(
        deserializer: D,
        key: &Key,
    ) -> Result<Self, D::Error> {
        Self::from_bytes(&ByteBuf::deserialize(deserializer)?, key).map_err(D::Error::custom)
    }
}
