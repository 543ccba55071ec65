//! AES-256 in CBC mode, with PKCS #7 padding.

use aes::Aes256;
use aes::cipher::{Array, BlockModeDecrypt, BlockModeEncrypt, InnerIvInit, KeyInit};

const BLOCK: usize = 16;

/// A key of 256 bits, as in the thesis's experiments.
#[derive(Clone)]
pub struct AesKey(Aes256);

impl AesKey {
    /// Expands the key.
    pub fn new(key: [u8; 32]) -> Self {
        Self(Aes256::new(&key.into()))
    }

    /// The IV, and then the padded ciphertext.
    pub fn encrypt(&self, iv: [u8; BLOCK], plain: &[u8]) -> Vec<u8> {
        let padding = BLOCK - plain.len() % BLOCK;
        let mut sealed = [&iv, plain, &[padding as u8; BLOCK][..padding]].concat();
        let (blocks, _) = Array::slice_as_chunks_mut(&mut sealed[BLOCK..]);
        cbc::Encryptor::inner_iv_init(&self.0, &iv.into()).encrypt_blocks(blocks);
        sealed
    }

    /// The plaintext, or `None` where the length or the padding is wrong.
    pub fn decrypt(&self, sealed: &[u8]) -> Option<Vec<u8>> {
        let (iv, body) = sealed.split_first_chunk::<BLOCK>()?;
        let mut plain = body.to_vec();
        let (blocks, []) = Array::slice_as_chunks_mut(&mut plain) else {
            return None;
        };
        cbc::Decryptor::inner_iv_init(&self.0, &(*iv).into()).decrypt_blocks(blocks);
        let padding = *plain.last().filter(|last| (1..=16).contains(*last))?;
        let length = plain.len() - usize::from(padding);
        let is_padded = plain.drain(length..).all(|byte| byte == padding);
        is_padded.then_some(plain)
    }
}
