use filterduel_mac::Encoded;

/// What a filter holds: a `u64`, bytes or text, or a reference to one of them.
///
/// Only the bytes count. Text is its UTF-8, and a `u64` is its eight bytes, little-endian. Turn
/// any other type into one of these, or into a [`Hashed`](crate::Hashed). The trait is not for
/// other crates to implement.
pub trait Item {
    #[doc(hidden)]
    fn encode(&self) -> Encoded<'_>;
}

impl Item for u64 {
    #[inline]
    fn encode(&self) -> Encoded<'_> {
        Encoded::integer(*self)
    }
}

#[doc(hidden)]
impl Item for Encoded<'_> {
    #[inline]
    fn encode(&self) -> Encoded<'_> {
        *self
    }
}

impl<T: Item + ?Sized> Item for &T {
    #[inline]
    fn encode(&self) -> Encoded<'_> {
        T::encode(self)
    }
}

impl<const N: usize> Item for [u8; N] {
    #[inline]
    fn encode(&self) -> Encoded<'_> {
        Encoded::bytes(self)
    }
}

macro_rules! items_of_bytes {
    ($($owner:ty),*) => {$(
        impl Item for $owner {
            #[inline]
            fn encode(&self) -> Encoded<'_> {
                Encoded::bytes(self.as_ref())
            }
        }
    )*};
}

items_of_bytes!([u8], Vec<u8>, str, String);
