//! The text that an editor is given as a file's base, in real repositories.

use std::process::Command;

use super::{Repository, Target};
use crate::workspace::{Error, Result};

/// The base of `a.txt`, after `before` has been committed and `after` has run.
fn base(before: &str, after: &str) -> Result<String> {
    let folder = tempfile::tempdir().unwrap();
    let commit = "git add . && git -c user.name=Test -c user.email=test@example.com commit -m one";
    let script = format!("git init && {before} && {commit} && {after}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script]).current_dir(&folder).env_clear();
    let ran = shell.env("PATH", std::env::var_os("PATH").unwrap()).output().unwrap();
    assert!(ran.status.success(), "{ran:?}");

    let git = Repository::discover(folder.path())?.unwrap();
    let head = git.comparison(&[], Target::WorkingTree)?.base.unwrap();
    let file = git.files_in(&head)?.into_iter().find(|file| file.path.ends_with("a.txt")).unwrap();
    Ok(String::from_utf8(git.read(&[&file])?.remove(0).bytes.unwrap()).unwrap())
}

#[test]
fn an_encoded_file_is_given_in_utf_8() {
    for filter in ["", "filter=f"] {
        let before = format!(
            "echo '*.txt working-tree-encoding=SHIFT-JIS {filter}' > .gitattributes \
             && printf '\\223\\372\\n' > a.txt"
        );
        for after in ["true", "echo edited > a.txt"] {
            assert_eq!(base(&before, after).unwrap(), "日\n", "{filter} {after}");
        }
    }
}

#[test]
fn a_file_that_git_calls_unchanged_is_its_own_base() {
    let before = "echo '*.txt filter=f' > .gitattributes \
        && git config filter.f.clean 'grep -v output' && printf 'code\\noutput\\n' > a.txt";
    assert_eq!(base(before, "true").unwrap(), "code\noutput\n");
    assert_eq!(base(before, "echo edited > a.txt").unwrap(), "code\n");
}

#[test]
fn an_lfs_pointer_is_never_given_for_its_content() {
    let hash = "ab".repeat(32);
    let before = format!(
        "echo '*.txt filter=lfs' > .gitattributes \
         && printf 'version https://git-lfs.github.com/spec/v1\\noid sha256:{hash}\\nsize 7\\n' > a.txt"
    );
    let edit = "echo edited > a.txt";
    assert!(matches!(base(&before, edit), Err(Error::NotDownloaded(_))));
    let folder = ".git/lfs/objects/ab/ab";
    let download = format!("{edit} && mkdir -p {folder} && echo stored > {folder}/{hash}");
    assert_eq!(base(&before, &download).unwrap(), "stored\n");
}
