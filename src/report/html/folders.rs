//! Arranges the files as a tree of folders, each with what is left to read in it.

use std::collections::BTreeSet;

/// A file, by the names on the way to it.
pub(super) struct Leaf {
    pub file: usize,
    pub folders: Vec<String>,
    pub name: String,
    /// The indices of the changes that are left in it. `None` if all of it is folded.
    pub left: Option<BTreeSet<usize>>,
}

/// The tree in the order in which it is written.
pub(super) enum Entry<'a> {
    /// The name has several parts where a folder holds nothing but another.
    Folder {
        name: String,
        left: Option<usize>,
    },
    File(&'a Leaf),
    EndOfFolder,
}

pub(super) fn tree(leaves: &[Leaf]) -> Vec<Entry<'_>> {
    let mut sorted: Vec<_> = leaves.iter().collect();
    sorted.sort_by_cached_key(|leaf| {
        [&leaf.folders[..], std::slice::from_ref(&leaf.name)].concat().join("/")
    });
    let mut entries = Vec::new();
    add_content(&mut entries, &sorted, 0);
    entries
}

/// Adds files that have their first `depth` folders in common.
fn add_content<'a>(entries: &mut Vec<Entry<'a>>, leaves: &[&'a Leaf], depth: usize) {
    for run in leaves.chunk_by(|a, b| a.folders.get(depth) == b.folders.get(depth)) {
        let folders = &run[0].folders;
        let is_shared = |&at: &usize| run.iter().all(|it| it.folders.get(at) == folders.get(at));
        let end = depth + (depth..folders.len()).take_while(is_shared).count();
        if end == depth {
            entries.extend(run.iter().map(|&leaf| Entry::File(leaf)));
            continue;
        }
        let left: Vec<_> = run.iter().filter_map(|leaf| leaf.left.as_ref()).collect();
        let left =
            (!left.is_empty()).then(|| BTreeSet::from_iter(left.into_iter().flatten()).len());
        entries.push(Entry::Folder { name: folders[depth..end].join("/"), left });
        add_content(entries, run, end);
        entries.push(Entry::EndOfFolder);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_is_named_once_and_counts_each_change_in_it_once() {
        let files = [
            ("a/b/d/e/y", None),
            ("a/b/x", Some(0..2)),
            ("z", Some(3..7)),
            ("a/b/c/v", Some(1..3)),
            ("a/b/c.rs", None),
            ("a/b/c/w", Some(0..0)),
        ];
        let leaves = files.map(|(path, left)| {
            let mut folders: Vec<_> = path.split('/').map(String::from).collect();
            Leaf {
                file: 0,
                name: folders.pop().unwrap(),
                folders,
                left: left.map(Iterator::collect),
            }
        });
        let show = |entry| match entry {
            Entry::Folder { name, left } => format!("{name}:{left:?} ["),
            Entry::File(leaf) => leaf.name.clone(),
            Entry::EndOfFolder => "]".into(),
        };
        assert_eq!(
            tree(&leaves).into_iter().map(show).collect::<Vec<_>>().join(" "),
            "a/b:Some(3) [ c.rs c:Some(2) [ v w ] d/e:None [ y ] x ] z"
        );
    }
}
