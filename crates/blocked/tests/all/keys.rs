//! Where keys come from, and that nothing shows them.

use std::panic::{RefUnwindSafe, UnwindSafe};

use filterduel_blocked::{BlockedView, Error, Key, KeyedBlocked, SharedBlocked};

#[test]
fn each_new_filter_has_a_key_of_its_own_and_does_not_show_it() {
    let [mut a, b] = [(); 2].map(|()| KeyedBlocked::new(10, 0.01).unwrap());
    assert_ne!(a.key().to_bytes(), b.key().to_bytes());
    assert_eq!(a.union(&b), Err(Error::Mismatch));
    let larger = KeyedBlocked::with_key(1000, 0.01, a.key()).unwrap();
    assert_eq!(a.union(&larger), Err(Error::Mismatch));
    assert_eq!(
        format!("{a:?} {:?}", a.key()),
        "KeyedBlocked { bits: 256, .. } Key(..)"
    );
    let saved = a.to_bytes();
    let view = BlockedView::from_bytes(&saved, a.key()).unwrap();
    assert_eq!(
        format!("{view:?} {:?}", SharedBlocked::from(b)),
        "BlockedView { bits: 256, .. } SharedBlocked { bits: 256, .. }"
    );
}

#[test]
fn a_derived_key_is_hkdf() {
    // From `openssl kdf -keylen 16 HKDF`, with the digest, key, salt and info as `-kdfopt`.
    let key = Key::derive("0123456789abcdef0123456789abcdef", "seen urls").unwrap();
    assert_eq!(
        u128::from_be_bytes(key.to_bytes()),
        0x1f09_ab2c_5eff_dd3c_07cc_637d_4193_8428
    );
    assert!(Key::derive([1; 16], "").is_ok());
    assert_eq!(Key::derive([1; 15], "").err(), Some(Error::ShortSecret(15)));
}

/// Wiping and boxing the key must not cost the released types a trait.
const _: () = {
    const fn is_plain_data<T: Clone + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    is_plain_data::<(Key, KeyedBlocked, Error)>();
};
