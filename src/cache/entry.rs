//! What is stored, and the key and the checksum that vouch for it.

use sha1::{Digest, Sha1};

/// A hash of the code, the rules and the locked libraries, from `build.rs`.
const BUILD: &str = include_str!(concat!(env!("OUT_DIR"), "/build-name"));

/// A hash of all that an entry depends on, which always includes the build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Key(pub(super) [u8; 20]);

impl Key {
    pub(crate) fn new(inputs: &[&[u8]]) -> Self {
        Self::of_build(BUILD, inputs)
    }

    pub(super) fn of_build(build: &str, inputs: &[&[u8]]) -> Self {
        let mut hasher = Sha1::new();
        for input in [build.as_bytes()].iter().chain(inputs) {
            hasher.update((input.len() as u64).to_le_bytes());
            hasher.update(input);
        }
        Self(hasher.finalize().into())
    }

    pub(crate) fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// SQLite does not notice damage inside a value, nor one that ends up under another key.
    pub(super) fn checksum(&self, part: Part, value: &[u8]) -> u32 {
        let mut hasher = crc32fast::Hasher::new();
        [&self.0[..], &[part as u8], value].into_iter().for_each(|bytes| hasher.update(bytes));
        hasher.finalize()
    }
}

/// An entry has a small head that can be read without its large body.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Part {
    Head,
    Body,
}

pub(crate) struct Entry {
    pub key: Key,
    pub head: Vec<u8>,
    pub body: Vec<u8>,
}

impl Entry {
    pub(crate) fn size(&self) -> usize {
        self.head.len() + self.body.len()
    }
}
