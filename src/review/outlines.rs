//! Makes the outlines of files for the clone index, or takes them from the cache.
//!
//! An entry is a file's card and its outline. Its key holds the name that git gives the content, so
//! a review of stored files finds it without reading them. We work that name out from the bytes, and
//! so no repository can put anything under the name of other content.

use std::path::Path;
use std::sync::{Mutex, OnceLock, PoisonError};

use sha1::{Digest, Sha1};
use sha2::Sha256;

use super::choices::Choices;
use crate::cache::{Cache, Entry, Key, Part};
use crate::clones::{Card, Options, Outline, Skip};
use crate::syntax::{Document, Language, ParseLimits, ReadingNote};
use crate::workspace::git::ObjectId;

/// Entries are written once there are this many bytes, so that a run which is stopped loses little.
const BATCH_BYTES: usize = 1 << 20;

/// The name of some content as a blob in git, in hexadecimal. The default names nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct BlobName(String);

impl BlobName {
    pub(super) fn listed(id: &ObjectId) -> Self {
        Self(id.as_str().into())
    }

    pub(super) fn of(bytes: &[u8]) -> Self {
        Self::by::<Sha1>(bytes)
    }

    /// The name of other content under the same hash function, as a repository has one of two.
    pub(super) fn for_content(&self, bytes: &[u8]) -> Self {
        match self.0.len() == 2 * Sha256::output_size() {
            true => Self::by::<Sha256>(bytes),
            false => Self::of(bytes),
        }
    }

    fn by<Hash: Digest>(bytes: &[u8]) -> Self {
        let hash = Hash::new().chain_update(format!("blob {}\0", bytes.len())).chain_update(bytes);
        let hash = hash.finalize();
        let digits = hash.iter().flat_map(|byte| [byte >> 4, byte & 15]);
        Self(digits.filter_map(|digit| char::from_digit(digit.into(), 16)).collect())
    }
}

/// What is new is in the cache once this has been dropped.
pub(crate) struct Outlines {
    options: Options,
    limits: ParseLimits,
    choices: Choices,
    /// Opened when first needed, with a hash of all but the file that an outline depends on.
    cache: OnceLock<Option<(Cache, Key)>>,
    unwritten: Mutex<(Vec<Entry>, usize)>,
}

impl Outlines {
    pub(crate) fn new(options: Options, limits: ParseLimits, choices: Choices) -> Self {
        Self { options, limits, choices, cache: OnceLock::new(), unwritten: Mutex::default() }
    }

    fn cache(&self) -> Option<&Cache> {
        self.opened().map(|(cache, _)| cache)
    }

    fn opened(&self) -> Option<&(Cache, Key)> {
        let open = || {
            let cache = Cache::open()?;
            let grammars: Vec<_> = Language::all().map(Language::edition).collect();
            // The other options bear only on the search, and a card says which seeds it has.
            let reading = (self.options.generated, self.limits, grammars);
            Some((cache, Key::new(&[format!("{reading:?}").as_bytes()])))
        };
        self.cache.get_or_init(open).as_ref()
    }

    pub(super) fn has_cache(&self) -> bool {
        self.opened().is_some()
    }

    /// The name of a file tells its language unless one was chosen, and its folder tells nothing.
    fn key(&self, path: &Path, content: &BlobName) -> Option<Key> {
        let name = path.file_name().unwrap_or_default().as_encoded_bytes();
        let chosen = self.choices.of(path).name().unwrap_or_default().as_bytes();
        Some(Key::new(&[self.opened()?.1.as_bytes(), name, chosen, content.0.as_bytes()]))
    }

    pub(super) fn document(&self, path: &Path, bytes: Vec<u8>) -> Document {
        Document::from_bytes(path, bytes, self.choices.of(path), self.limits)
    }

    /// The outline of a file with these bytes.
    pub(crate) fn of(&self, path: &Path, bytes: Vec<u8>) -> Result<Outline, Skip> {
        let key = self.cache().and_then(|_| self.key(path, &BlobName::of(&bytes)));
        let document = self.document(path, bytes);
        let stored = key.and_then(|key| self.cache()?.get(key, Part::Body));
        if let Some(outline) = stored.as_ref().and_then(|it| Outline::from_bytes(it, &document)) {
            return Ok(outline);
        }
        // Of a file that is skipped, only that is stored, and not why.
        let outline = Outline::new(&document, &self.options);
        key.filter(|_| stored.is_none()).inspect(|&key| self.keep(key, &outline));
        outline
    }

    /// The same for a file whose entry was of no use as it stood, and is written again.
    pub(super) fn renewed(&self, path: &Path, name: &BlobName, bytes: Vec<u8>) -> Option<Outline> {
        let key = self.cache().and_then(|_| self.key(path, &name.for_content(&bytes)));
        let document = self.document(path, bytes);
        let stored = key.and_then(|key| self.cache()?.get(key, Part::Body));
        let stored = stored.and_then(|bytes| Outline::from_bytes(&bytes, &document));
        let outline = stored.map_or_else(|| Outline::new(&document, &self.options), Ok);
        key.inspect(|&key| self.keep(key, &outline));
        outline.ok()
    }

    /// The card of each file that the cache has one for.
    pub(super) fn cards(&self, files: &[(&Path, &BlobName)]) -> Vec<Option<Card>> {
        let keys: Vec<_> = files.iter().filter_map(|(path, name)| self.key(path, name)).collect();
        let none = || vec![None; files.len()];
        let heads = self.cache().map_or_else(none, |cache| cache.get_all(&keys, Part::Head));
        heads.into_iter().map(|bytes| Card::from_bytes(bytes?, &self.options)).collect()
    }

    /// The bytes of an outline, if the cache still has them.
    pub(super) fn stored(&self, path: &Path, name: &BlobName) -> Option<Vec<u8>> {
        self.cache()?.get(self.key(path, name)?, Part::Body)
    }

    fn keep(&self, key: Key, outline: &Result<Outline, Skip>) {
        // This one verdict comes from a clock, and another run may do better.
        if matches!(outline, Err(Skip::NotParsed(notes)) if notes.contains(&ReadingNote::RecoveryAbandoned))
        {
            return;
        }
        let outline = outline.as_ref().ok();
        let head = Card::new(outline, &self.options).into_bytes();
        let entry = Entry { key, head, body: outline.map(Outline::to_bytes).unwrap_or_default() };
        let mut unwritten = self.unwritten.lock().unwrap_or_else(PoisonError::into_inner);
        unwritten.1 += entry.size();
        unwritten.0.push(entry);
        if unwritten.1 >= BATCH_BYTES {
            drop(unwritten);
            self.write();
        }
    }

    pub(super) fn write(&self) {
        if let Some(Some((cache, _))) = self.cache.get() {
            let lock = || self.unwritten.lock().unwrap_or_else(PoisonError::into_inner);
            let (entries, _) = std::mem::take(&mut *lock());
            cache.put(&entries);
        }
    }
}

impl Drop for Outlines {
    fn drop(&mut self) {
        self.write();
    }
}

#[cfg(test)]
mod tests {
    use super::BlobName;

    #[test]
    fn content_has_the_name_that_git_gives_it() {
        assert_eq!(BlobName::of(b"").0, "e69de29bb2d1d6434b8b29ae775ad8c2e48c5391");
        let long = "473a0f4c3be8a93681a267e3b1e9a7dcda1185436fe141f7749120a303721813";
        assert_eq!(BlobName("0".repeat(64)).for_content(b"").0, long);
    }
}
