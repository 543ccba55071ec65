//! The ciphers, and who can use which key.

use fast_paillier::backend::Integer;
use filterduel::Seed;
use proptest::prelude::*;
use secure_bandits::crypto::{AesKey, Channel, Keys, Secrecy, SecretKey};
use secure_bandits::network::Party;

use crate::{KEY_BITS, seeded};

fn bytes<const N: usize>(hex: &str) -> [u8; N] {
    std::array::from_fn(|at| u8::from_str_radix(&hex[2 * at..2 * at + 2], 16).unwrap())
}

/// NIST SP 800-38A, F.2.5.
#[test]
fn aes_cbc_gives_the_published_answer() {
    let key = bytes("603deb1015ca71be2b73aef0857d77811f352c073b6108d72d9810a30914dff4");
    let iv = bytes("000102030405060708090a0b0c0d0e0f");
    let plain = bytes::<32>("6bc1bee22e409f96e93d7e117393172aae2d8a571e03ac9c9eb76fac45af8e51");
    let known = bytes::<32>("f58c4c04d6e5f1ba779eabfb5f7bfbd69cfc4e967edb808d679f777bc6702c7d");
    let sealed = AesKey::new(key).encrypt(iv, &plain);
    assert_eq!((&sealed[..16], &sealed[16..48]), (&iv[..], &known[..]));
    assert_eq!(sealed.len(), 64);
}

/// Definition 2.3.2, with g = n + 1.
#[test]
fn paillier_decrypts_the_textbook_ciphertext() {
    let key = SecretKey::generate(KEY_BITS, &mut Seed::new(1).rng()).unwrap();
    let n = key.public().modulus().clone();
    let power = |base: Integer, exponent: &Integer| base.pow_mod(exponent, &(&n * &n)).unwrap();
    let product = power(&n + 1, &Integer::from(42)) * power(Integer::from(12_345), &n);
    assert_eq!(key.decrypt(&(product % (&n * &n))), Ok(42));
}

#[test]
fn a_party_has_its_own_secrets_only() {
    let (seed, channels) = (Seed::new(1), [Channel::Cloud, Channel::Arm(0)]);
    let keys = Keys::generate(Secrecy::Full, KEY_BITS, &[Party::User], &channels, seed).unwrap();
    let (selector, mut rng) = (keys.of(Party::Selector), seed.rng());
    let sealed = channels.map(|channel| selector.encrypt(channel, b"text", &mut rng).unwrap());
    let number = selector.seal(Party::User, 7, &mut rng).unwrap();
    for (party, expected) in [
        (Party::Selector, [true, true, false]),
        (Party::Arm(0), [true, true, false]),
        (Party::Arm(1), [true, false, false]),
        (Party::Owner, [true, false, false]),
        (Party::User, [false, false, true]),
        (Party::Observer, [false, false, false]),
    ] {
        let own = keys.of(party);
        let reads = |at: usize| own.decrypt(channels[at], &sealed[at]).is_some();
        let opens = own.open(&number) == Ok(7);
        assert_eq!([reads(0), reads(1), opens], expected, "{party}");
    }
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn aes_cbc_returns_what_went_in(key: [u8; 32], iv: [u8; 16], plain: Vec<u8>) {
        let key = AesKey::new(key);
        let sealed = key.encrypt(iv, &plain);
        prop_assert_eq!(key.decrypt(&sealed[..sealed.len() - 1]), None);
        prop_assert_eq!(key.decrypt(&sealed[..16]), None);
        prop_assert_eq!(key.decrypt(&sealed), Some(plain));
    }

    #[test]
    fn paillier_adds_and_multiplies(seed: u64, half in 64u32..100, a: i32, b: i32, times in 0i64..9) {
        let (a, b, mut rng) = (i64::from(a), i64::from(b), Seed::new(seed).rng());
        let secret = SecretKey::generate(2 * half, &mut rng)?;
        let public = secret.public();
        prop_assert_eq!(public.modulus().significant_bits(), u64::from(2 * half));
        let (fresh, fixed) = (public.encrypt(a, Some(&mut rng))?, public.encrypt(b, None)?);
        let sum = public.add(&fresh, &public.multiply(&fixed, times)?)?;
        prop_assert_eq!(secret.decrypt(&sum)?, a + times * b);
        prop_assert_ne!(&fresh, &public.encrypt(a, Some(&mut rng))?);
        prop_assert_eq!(public.read_without_nonce(&fresh), None);
        prop_assert_eq!(public.read_without_nonce(&fixed), Some(b));
    }
}
