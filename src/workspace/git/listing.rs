//! Reads git's NUL-separated lists of files and of changes.

use std::path::PathBuf;

use super::process::{Git, path_from};
use super::{ObjectId, Repository};
use crate::sides::Sides;
use crate::workspace::{Mode, Result};

/// A file as git lists it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Tracked {
    pub path: PathBuf,
    pub mode: Mode,
    /// `None` where the content is that of the working tree.
    pub id: Option<ObjectId>,
}

/// A path that may differ between two states of a repository.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Change {
    pub path: PathBuf,
    pub files: Sides<Option<Tracked>>,
    pub is_conflicted: bool,
    /// Whether the newer state is the working tree, even if git knows the file's blob.
    pub ends_on_disk: bool,
}

impl Repository {
    /// Every file of a commit or tree.
    pub(crate) fn files_in(&self, tree: &ObjectId) -> Result<Vec<Tracked>> {
        let output =
            self.git("ls-tree").args(["-r", "-z", "--full-tree", tree.as_str()]).output()?;
        Ok(tree_files(&output).collect())
    }

    /// Every file of the index. For one in conflict, that is our side.
    pub(crate) fn staged_files(&self) -> Result<Vec<Tracked>> {
        let output = self.git("ls-files").args(["-z", "--stage"]).output()?;
        Ok(records(&output)
            .filter_map(staged_file)
            .filter(|(_, stage)| b"02".contains(stage))
            .map(|(file, _)| file)
            .collect())
    }

    /// The tracked files and the untracked ones that are wanted. Some may be deleted, or be no regular file.
    pub(crate) fn working_files(&self) -> Result<Vec<PathBuf>> {
        let output =
            self.with_untracked(self.git("ls-files").args(["-z", "--cached"]))?.output()?;
        let mut paths: Vec<_> = records(&output).map(path_from).collect();
        paths.sort_unstable();
        paths.dedup();
        Ok(paths)
    }

    /// Has a call of `ls-files` list the untracked files too, unless the user does not want them.
    pub(super) fn with_untracked(&self, ls_files: Git) -> Result<Git> {
        let is_no = |value: String| {
            ["no", "false", "off", "0", ""].iter().any(|no| value.eq_ignore_ascii_case(no))
        };
        if self.omits_untracked || self.setting(&["status.showUntrackedFiles"])?.is_some_and(is_no)
        {
            return Ok(ls_files);
        }
        Ok(ls_files.args(["--others", "--exclude-standard"]))
    }
}

pub(super) fn records(output: &[u8]) -> impl Iterator<Item = &[u8]> {
    output.split(|&byte| byte == 0).filter(|record| !record.is_empty())
}

/// Splits `A B C<tab>PATH`.
fn fields(record: &[u8]) -> Option<([&[u8]; 3], PathBuf)> {
    let tab = memchr::memchr(b'\t', record)?;
    let mut fields = record[..tab].split(|&byte| byte == b' ');
    Some(([fields.next()?, fields.next()?, fields.next()?], path_from(&record[tab + 1..])))
}

/// Reads the records `MODE TYPE ID<tab>PATH` of `ls-tree`.
pub(super) fn tree_files(output: &[u8]) -> impl Iterator<Item = Tracked> {
    records(output).filter_map(|record| {
        let ([mode, _, id], path) = fields(record)?;
        Some(Tracked { path, mode: Mode::from_octal(mode)?, id: Some(ObjectId::parse(id)?) })
    })
}

/// Reads a record `MODE ID STAGE<tab>PATH` of `ls-files`, and gives the stage's digit too.
pub(super) fn staged_file(record: &[u8]) -> Option<(Tracked, u8)> {
    let ([mode, id, stage], path) = fields(record)?;
    Some((
        Tracked { path, mode: Mode::from_octal(mode)?, id: Some(ObjectId::parse(id)?) },
        *stage.first()?,
    ))
}

/// Reads the raw diff format without renames: `:MODE MODE ID ID STATUS`, then the path as a record of its own.
pub(super) fn raw_changes(output: &[u8]) -> impl Iterator<Item = Change> {
    let mut records = records(output);
    std::iter::from_fn(move || Some((records.next()?, path_from(records.next()?)))).filter_map(
        |(head, path)| {
            let fields: Vec<_> = head.strip_prefix(b":")?.split(|&byte| byte == b' ').collect();
            let &[old_mode, new_mode, old_id, new_id, status] = fields.as_slice() else {
                return None;
            };
            let file = |mode, id| {
                Some(Tracked {
                    path: path.clone(),
                    mode: Mode::from_octal(mode)?,
                    id: ObjectId::parse(id),
                })
            };
            let files = Sides { old: file(old_mode, old_id), new: file(new_mode, new_id) };
            Some(Change { files, is_conflicted: status == b"U", path, ends_on_disk: false })
        },
    )
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn any_name_survives(name in "[^\0]{1,20}") {
            let file = |id: &str| Tracked { path: name.clone().into(), mode: Mode::Executable, id: ObjectId::parse(id.as_bytes()) };
            let listed: Vec<_> = tree_files(format!("100755 blob ab\t{name}\0").as_bytes()).collect();
            prop_assert_eq!(listed, [file("ab")]);
            prop_assert_eq!(staged_file(format!("100755 ab 2\t{name}").as_bytes()), Some((file("ab"), b'2')));
            let changes: Vec<_> = raw_changes(format!(":100755 100755 ab 00 M\0{name}\0").repeat(2).as_bytes()).collect();
            prop_assert_eq!(changes.len(), 2);
            prop_assert_eq!(&changes[1].files, &Sides { old: Some(file("ab")), new: Some(file("00")) });
        }
    }
}
