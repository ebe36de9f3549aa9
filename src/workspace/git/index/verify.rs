//! Compares an edited index with what was asked for. Git's exit status does not tell: it passes over
//! a path that it dislikes, and drops the entries that are in the way of a new one.

use std::collections::BTreeMap;
use std::path::Path;

use super::draft::IndexEntry;
use super::refusal::Refusal;

/// The entry that each path is to have, if any. One without a blob takes that of the working file,
/// and its mode too.
pub(super) type Wanted<'a> = BTreeMap<&'a Path, Option<IndexEntry>>;

pub(super) fn verify(
    before: &[IndexEntry],
    wanted: &Wanted,
    after: &[IndexEntry],
) -> Result<(), Refusal> {
    let is_other = |entry: &&IndexEntry| !wanted.contains_key(entry.file.path.as_path());
    let mut others = after.iter().filter(is_other);
    let lost = before.iter().filter(is_other).find(|&entry| others.next() != Some(entry));
    if let Some(entry) = lost.or(others.next()) {
        return Err(Refusal::Collateral(entry.file.path.clone()));
    }
    let mut written = BTreeMap::<_, Vec<_>>::new();
    for entry in after.iter().filter(|it| !is_other(it)) {
        written.entry(entry.file.path.as_path()).or_default().push(entry);
    }
    for (path, wanted) in wanted {
        let is_met = match (wanted, written.get(path).map(Vec::as_slice)) {
            (None, None) => true,
            (Some(wanted), Some(&[entry])) if wanted.file.id.is_none() => {
                (entry.stage, entry.flags) == (wanted.stage, wanted.flags)
            }
            (Some(wanted), Some(&[entry])) => entry == wanted,
            _ => false,
        };
        if !is_met {
            return Err(Refusal::Skipped(path.into()));
        }
    }
    if before == after { Err(Refusal::NoEffect) } else { Ok(()) }
}

#[cfg(test)]
mod tests {
    use super::super::draft::Flags;
    use super::*;
    use crate::workspace::Mode;
    use crate::workspace::git::{ObjectId, Tracked};

    /// Each word is a name of one letter, a blob, and `!` for `skip-worktree`.
    fn entries(listing: &str) -> Vec<IndexEntry> {
        let entry = |word: &str| {
            let id = ObjectId::parse(&word.as_bytes()[1..2]);
            let flags = Flags { skip_worktree: word.ends_with('!'), ..Flags::default() };
            let file = Tracked { path: word[..1].into(), mode: Mode::File, id };
            IndexEntry { file, stage: b'0', flags }
        };
        listing.split(' ').map(entry).collect()
    }

    #[test]
    fn only_an_index_that_differs_by_the_updates_passes() {
        let before = entries("a1 b1! c1! d1");
        let wanted = [(Path::new("b"), entries("b2!").pop()), (Path::new("d"), None)].into();
        for (after, expected) in [
            ("a1 b2! c1!", "Ok(())"),
            ("a1 b2 c1!", r#"Err(Skipped("b"))"#),
            ("a1 b1! c1!", r#"Err(Skipped("b"))"#),
            ("a1 b1! b2! c1!", r#"Err(Skipped("b"))"#),
            ("a1 b2! c1! d1", r#"Err(Skipped("d"))"#),
            ("a1 b2! c1", r#"Err(Collateral("c"))"#),
            ("b2! c1!", r#"Err(Collateral("a"))"#),
            ("a1 b2! c1! e1", r#"Err(Collateral("e"))"#),
        ] {
            assert_eq!(format!("{:?}", verify(&before, &wanted, &entries(after))), expected);
        }
    }
}
