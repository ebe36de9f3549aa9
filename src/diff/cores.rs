//! Spreads the work of a large change over the cores. A small one starts no threads.
//!
//! Results keep the order of their items, so no answer depends on the number of threads.

use rayon::prelude::*;

use super::{Side, Sides};

/// With fewer files, starting threads takes about as long as the work that they would share.
const MANY_FILES: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cores {
    One,
    All,
}

impl Cores {
    pub(crate) fn for_files(files: usize) -> Self {
        if files < MANY_FILES { Self::One } else { Self::All }
    }

    pub(crate) fn map<'a, T: Sync, U: Send>(
        self,
        items: &'a [T],
        work: impl Fn(&'a T) -> U + Sync + Send,
    ) -> Vec<U> {
        match self {
            Self::One => items.iter().map(work).collect(),
            Self::All => items.par_iter().map(work).collect(),
        }
    }

    pub(crate) fn flat_map<'a, T: Sync, U: IntoIterator<Item: Send>>(
        self,
        items: &'a [T],
        work: impl Fn(&'a T) -> U + Sync + Send,
    ) -> Vec<U::Item> {
        match self {
            Self::One => items.iter().flat_map(work).collect(),
            Self::All => items.par_iter().flat_map_iter(work).collect(),
        }
    }

    pub(crate) fn for_each<T: Send>(self, items: &mut [T], work: impl Fn(&mut T) + Sync + Send) {
        match self {
            Self::One => items.iter_mut().for_each(work),
            Self::All => items.par_iter_mut().for_each(work),
        }
    }

    pub(crate) fn both<T: Send>(self, work: impl Fn(Side) -> T + Sync) -> Sides<T> {
        match self {
            Self::One => Sides::from_fn(work),
            Self::All => {
                let (old, new) = rayon::join(|| work(Side::Old), || work(Side::New));
                Sides { old, new }
            }
        }
    }

    pub(crate) fn sort<T: Ord + Send>(self, items: &mut [T]) {
        match self {
            Self::One => items.sort_unstable(),
            Self::All => items.par_sort_unstable(),
        }
    }
}
