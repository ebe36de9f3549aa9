//! Recognises renamed files, by pairing deleted files with added ones of like content.

use std::cmp::Reverse;
use std::hash::BuildHasher;
use std::path::Path;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Entry;
use crate::sides::{Side, Sides};

/// As in git, files are paired when they share half of the larger one.
const MIN_SHARE: f64 = 0.5;
/// Less will do for a file that kept its name in another folder.
const MIN_SHARE_WITH_SAME_NAME: f64 = 0.3;
/// A line in more deleted files than this suggests no partner, which keeps the search near linear.
const MAX_HOLDERS: usize = 16;
/// How many suggested partners of a file are scored in full.
const MAX_CANDIDATES: usize = 8;
/// Longer lines are cut, so that minified and binary files have pieces to compare.
const PIECE_BYTES: usize = 128;

/// A file's path and content.
type File<'a> = (&'a Path, &'a [u8]);

/// Joins each deleted file with the added one that it became, and sorts the entries by path.
pub(super) fn join_renamed(mut entries: Vec<Entry>) -> Vec<Entry> {
    let lone = |side: Side| -> (Vec<usize>, Vec<File>) {
        let files = entries.iter().enumerate().filter_map(|(index, entry)| {
            let version =
                entry.versions[side].as_ref().filter(|version| version.mode.is_regular())?;
            let is_lone = entry.versions[side.other()].is_none() && !entry.is_conflicted;
            is_lone.then_some((index, (version.path.as_path(), version.bytes.as_deref()?)))
        });
        files.unzip()
    };
    let ((deleted, old), (added, new)) = (lone(Side::Old), lone(Side::New));
    for pair in pair_by_content(&old, &new) {
        let (old, was_withheld) = (deleted[pair.old], entries[deleted[pair.old]].withheld);
        entries[added[pair.new]].versions.old = entries[old].versions.old.take();
        // A file cannot hide its edits by moving to a path that is withheld.
        entries[added[pair.new]].withheld.take_if(|_| was_withheld.is_none());
    }
    entries.retain(|entry| entry.versions.old.is_some() || entry.versions.new.is_some());
    entries.sort_by(|a, b| a.path().cmp(b.path()));
    entries
}

/// Which deleted file became which added one, as indices. No file is in two pairs.
fn pair_by_content(deleted: &[File], added: &[File]) -> Vec<Sides<usize>> {
    if deleted.is_empty() || added.is_empty() {
        return Vec::new();
    }
    let mut pairs = Pairs {
        found: Vec::new(),
        taken: Sides { old: vec![false; deleted.len()], new: vec![false; added.len()] },
    };
    let files = Sides { old: deleted, new: added };
    pairs.take_equal(files, |(path, bytes)| Some((path.file_name(), bytes)));
    pairs.take_equal(files, |(_, bytes)| (!bytes.is_empty()).then_some((None, bytes)));
    for (_, pair) in similar(files, &pairs.taken) {
        pairs.take(pair);
    }
    pairs.found
}

struct Pairs {
    found: Vec<Sides<usize>>,
    taken: Sides<Vec<bool>>,
}

type Identity<'a> = (Option<&'a std::ffi::OsStr>, &'a [u8]);

impl Pairs {
    fn take(&mut self, pair: Sides<usize>) {
        if !self.taken.old[pair.old] && !self.taken.new[pair.new] {
            (self.taken.old[pair.old], self.taken.new[pair.new]) = (true, true);
            self.found.push(pair);
        }
    }

    fn take_equal<'a>(
        &mut self,
        files: Sides<&[File<'a>]>,
        identity: impl Fn(File<'a>) -> Option<Identity<'a>>,
    ) {
        let mut waiting: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for old in (0..files.old.len()).rev().filter(|&old| !self.taken.old[old]) {
            if let Some(identity) = identity(files.old[old]) {
                waiting.entry(identity).or_default().push(old);
            }
        }
        for new in 0..files.new.len() {
            if !self.taken.new[new]
                && let Some(old) =
                    identity(files.new[new]).and_then(|identity| waiting.get_mut(&identity)?.pop())
            {
                self.take(Sides { old, new });
            }
        }
    }
}

/// The pairs of free files that share enough, best first.
fn similar(files: Sides<&[File]>, taken: &Sides<Vec<bool>>) -> Vec<(f64, Sides<usize>)> {
    let pieces: Sides<Vec<Pieces>> = Sides::from_fn(|side| {
        let free = files[side]
            .iter()
            .zip(&taken[side])
            .map(|(&(_, bytes), &taken)| if taken { &[] } else { bytes });
        free.map(Pieces::of).collect()
    });
    // A file's name counts as one more clue, which outweighs any line.
    let clues = |side: Side, index: usize| {
        let name =
            (FxBuildHasher.hash_one(files[side][index].0.file_name()), usize::from(u16::MAX));
        pieces[side][index].sorted.iter().copied().chain((!taken[side][index]).then_some(name))
    };
    let mut holders: FxHashMap<u64, Vec<usize>> = FxHashMap::default();
    for old in 0..files.old.len() {
        clues(Side::Old, old).for_each(|(clue, _)| holders.entry(clue).or_default().push(old));
    }
    let mut scored = Vec::new();
    for new in 0..files.new.len() {
        let mut votes: FxHashMap<usize, usize> = FxHashMap::default();
        for (clue, weight) in clues(Side::New, new) {
            let holders = holders.get(&clue).filter(|holders| holders.len() <= MAX_HOLDERS);
            holders.into_iter().flatten().for_each(|&old| *votes.entry(old).or_default() += weight);
        }
        let mut votes = Vec::from_iter(votes);
        votes.sort_unstable_by_key(|&(old, votes)| (Reverse(votes), old));
        for &(old, _) in votes.iter().take(MAX_CANDIDATES) {
            let share = pieces.old[old].share(&pieces.new[new]);
            let same_name = files.old[old].0.file_name() == files.new[new].0.file_name();
            let margin = share - if same_name { MIN_SHARE_WITH_SAME_NAME } else { MIN_SHARE };
            if margin >= 0.0 {
                scored.push((margin, Sides { old, new }));
            }
        }
    }
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored
}

/// The distinct lines of a file without their indentation, each as a hash and the bytes that it makes up.
struct Pieces {
    sorted: Vec<(u64, usize)>,
    total: usize,
}

impl Pieces {
    fn of(bytes: &[u8]) -> Self {
        let lines = bytes.split(|&byte| matches!(byte, b'\n' | b'\r'));
        let pieces = lines.flat_map(|line| line.trim_ascii().chunks(PIECE_BYTES));
        let mut sorted: Vec<_> =
            pieces.map(|piece| (FxBuildHasher.hash_one(piece), piece.len())).collect();
        sorted.sort_unstable();
        sorted.dedup_by(|later, first| {
            first.1 += if later.0 == first.0 { later.1 } else { 0 };
            later.0 == first.0
        });
        Self { total: sorted.iter().map(|&(_, bytes)| bytes).sum(), sorted }
    }

    /// The part of the larger file that both have.
    fn share(&self, other: &Self) -> f64 {
        let (few, many) =
            if self.sorted.len() < other.sorted.len() { (self, other) } else { (other, self) };
        let shared = few.sorted.iter().filter_map(|&(hash, bytes)| {
            let index = many.sorted.binary_search_by_key(&hash, |&(hash, _)| hash).ok()?;
            Some(bytes.min(many.sorted[index].1))
        });
        shared.sum::<usize>() as f64 / self.total.max(other.total).max(1) as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each letter of a content stands for one line.
    fn check(deleted: &[(&str, &str)], added: &[(&str, &str)], expected: &[&str]) {
        let expand = |files: &[(&str, &str)]| -> Vec<String> {
            files
                .iter()
                .map(|(_, letters)| {
                    letters.chars().map(|letter| format!("line {letter}\n")).collect()
                })
                .collect()
        };
        let (old, new) = (expand(deleted), expand(added));
        fn files<'a>(names: &[(&'a str, &str)], texts: &'a [String]) -> Vec<File<'a>> {
            names
                .iter()
                .zip(texts)
                .map(|(&(name, _), text)| (Path::new(name), text.as_bytes()))
                .collect()
        }
        let pairs = pair_by_content(&files(deleted, &old), &files(added, &new));
        let mut found: Vec<_> = pairs
            .iter()
            .map(|pair| format!("{} {}", deleted[pair.old].0, added[pair.new].0))
            .collect();
        found.sort();
        assert_eq!(found, expected);
    }

    #[test]
    fn the_most_alike_are_paired_once() {
        check(
            &[("a", "abcdef"), ("b", "abcxyz")],
            &[("c", "abcxyq"), ("d", "abcdeq"), ("e", "abcdqr")],
            &["a d", "b c"],
        );
    }

    #[test]
    fn equal_files_prefer_their_own_name() {
        check(
            &[("x/a", "ab"), ("x/b", "ab")],
            &[("y/b", "ab"), ("y/a", "ab")],
            &["x/a y/a", "x/b y/b"],
        );
    }

    #[test]
    fn a_kept_name_needs_less_in_common() {
        check(
            &[("x/a", "abcde"), ("x/b", "fghij")],
            &[("y/a", "abxyz"), ("y/c", "fgxyz")],
            &["x/a y/a"],
        );
    }

    #[test]
    fn empty_files_pair_by_name_alone() {
        check(&[("x/a", ""), ("x/b", "")], &[("y/a", ""), ("y/c", "")], &["x/a y/a"]);
    }
}
