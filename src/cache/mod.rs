//! Keeps bytes between runs, in one SQLite file of the user's own.
//!
//! It may forget anything at any time, but what it gives back is what was put in under that key, by
//! this very build. Nothing here fails: a store that cannot be used is one that has forgotten.

mod entry;
mod folder;
mod store;
#[cfg(test)]
mod tests;

use std::sync::{Mutex, OnceLock, PoisonError};

pub(crate) use entry::{Entry, Key, Part};
pub(crate) use folder::Folder;
pub(crate) use store::MOST_BYTES;
use store::{Fault, Store};

/// Unset until a command asks for the cache, so that no test and no other caller touches the user's.
static FOLDER: OnceLock<Folder> = OnceLock::new();

/// Lets [`Cache::open`] use a folder for the rest of the process.
pub(crate) fn turn_on(folder: Folder) {
    FOLDER.get_or_init(|| folder);
}

/// A connection that threads can share.
pub(crate) struct Cache(Mutex<State>);

#[derive(Default)]
struct State {
    store: Option<Store>,
    /// Where to start afresh if the store turns out to be damaged, which is done once.
    renewable: Option<Folder>,
    /// After a failed write, so that a full disk or a held lock is not waited for again.
    is_read_only: bool,
}

impl Cache {
    /// `None` if the cache is off.
    pub(crate) fn open() -> Option<Self> {
        Some(Self::at(FOLDER.get()?))
    }

    fn at(folder: &Folder) -> Self {
        let mut state = State { renewable: Some(folder.clone()), ..State::default() };
        match folder.prepare().map(|file| Store::open(&file)) {
            Ok(Ok(store)) => state.store = Some(store),
            Ok(Err(fault)) => state.give_up(&fault),
            Err(refusal) => tracing::debug!(%refusal, "the cache is not used"),
        }
        Self(Mutex::new(state))
    }

    /// One part of each entry that is there and whole.
    pub(crate) fn get_all(&self, keys: &[Key], part: Part) -> Vec<Option<Vec<u8>>> {
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        match state.store.as_mut().map(|store| store.get_all(keys, part)) {
            Some(Ok(values)) => return values,
            Some(Err(fault)) => state.give_up(&fault),
            None => {}
        }
        vec![None; keys.len()]
    }

    pub(crate) fn get(&self, key: Key, part: Part) -> Option<Vec<u8>> {
        self.get_all(&[key], part).pop().flatten()
    }

    /// Stores the entries in place of any with their keys, and notes which ones were read.
    pub(crate) fn put(&self, entries: &[Entry]) {
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if state.is_read_only {
            return;
        }
        match state.store.as_mut().map(|store| store.put(entries)) {
            Some(Err(fault)) if fault.is_damage() => state.give_up(&fault),
            Some(Err(fault)) => {
                tracing::debug!(%fault, "the cache cannot be written");
                state.is_read_only = true;
            }
            _ => {}
        }
    }
}

impl State {
    fn give_up(&mut self, fault: &Fault) {
        tracing::debug!(%fault, "the cache cannot be read");
        self.store = None;
        if let Some(folder) = self.renewable.take_if(|_| fault.is_damage())
            && folder.clear().is_ok()
        {
            self.store = folder.prepare().ok().and_then(|file| Store::open(&file).ok());
        }
    }
}
