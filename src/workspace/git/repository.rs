//! Finds a repository, and resolves the names of its revisions.

use std::path::{Path, PathBuf};

use super::process::{Git, path_from};
use crate::workspace::{Error, Result, real_path, with_slashes};

/// The hexadecimal name of a commit, a tree or a blob.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ObjectId(String);

impl ObjectId {
    /// `None` for the zeros that stand for no object, and for anything that is no name.
    pub(super) fn parse(digits: &[u8]) -> Option<Self> {
        let digits = digits.trim_ascii();
        let is_name =
            digits.iter().all(u8::is_ascii_hexdigit) && digits.iter().any(|&digit| digit != b'0');
        is_name.then(|| Self(String::from_utf8_lossy(digits).into_owned()))
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }
}

/// A git repository. Paths in it are relative to [`Self::root`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Repository {
    /// The real path of the working tree's top, or of a bare repository.
    pub root: PathBuf,
    /// Holds `HEAD` and the index of this working tree.
    pub git_dir: PathBuf,
    /// Holds the branches, which linked working trees share.
    pub common_dir: PathBuf,
    pub(super) is_bare: bool,
    /// Whether untracked files are left out, whatever git's settings say.
    pub omits_untracked: bool,
    /// Where the change under review starts, if it edits a `.gitattributes`. See [`Self::distrusting`].
    pub(super) trusted: Option<Base>,
}

/// The older state of a change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Base {
    Index,
    Tree(ObjectId),
}

impl Repository {
    /// The repository that holds a file or folder, which need not exist.
    pub(crate) fn discover(path: &Path) -> Result<Option<Self>> {
        let absolute = std::path::absolute(path).map_err(Error::reading(path))?;
        let Some(folder) = absolute.ancestors().find(|folder| folder.is_dir()) else {
            return Ok(None);
        };
        let ask = |questions: &[&str]| Git::new(folder, "rev-parse").args(questions).run();
        let questions = ["--absolute-git-dir", "--git-common-dir", "--show-toplevel"];
        let ended = ask(&questions)?;
        // Without a working tree, git answers the first two questions and fails on the third.
        let is_bare = ended.code != Some(0);
        if is_bare && ended.output.is_empty() {
            return if ended.complaint.contains("not a git repository") {
                Ok(None)
            } else {
                ended.success().map(|_| None)
            };
        }
        let questions = &questions[..if is_bare { 2 } else { 3 }];
        let mut answers: Vec<_> =
            ended.output.split_inclusive(|&byte| byte == b'\n').map(<[u8]>::to_vec).collect();
        if answers.len() != questions.len() {
            // A folder's name holds a line break, so only separate answers can be told apart.
            answers = questions
                .iter()
                .map(|question| ask(&[question])?.success())
                .collect::<Result<_>>()?;
        }
        let answer = |index: usize| {
            let path = folder
                .join(path_from(answers[index].strip_suffix(b"\n").unwrap_or(&answers[index])));
            real_path(&path).map_err(Error::reading(&path))
        };
        Ok(Some(Self {
            root: answer(if is_bare { 0 } else { 2 })?,
            git_dir: answer(0)?,
            common_dir: answer(1)?,
            is_bare,
            omits_untracked: false,
            trusted: None,
        }))
    }

    /// A call of git at the root.
    pub(super) fn git(&self, name: &'static str) -> Git {
        self.git_in(&self.root, name)
    }

    pub(super) fn git_in(&self, folder: &Path, name: &'static str) -> Git {
        let git = Git::new(folder, name);
        // Hooks and aliases may be given these relative to a folder that is not the one we run in.
        match std::env::var_os("GIT_DIR").or_else(|| std::env::var_os("GIT_WORK_TREE")) {
            Some(_) => git
                .env("GIT_DIR", Some(&self.git_dir))
                .env("GIT_WORK_TREE", (!self.is_bare).then_some(&self.root)),
            None => git,
        }
    }

    /// The commit or tree that a revision names. Before the first commit, `HEAD` is the empty tree.
    pub(crate) fn resolve(&self, revision: &str) -> Result<ObjectId> {
        if let Some(commit) = self.verify(&format!("{revision}^{{commit}}"))? {
            return Ok(commit);
        }
        if revision == "HEAD" {
            return self.empty_tree();
        }
        // A suffix cannot follow `:/text` or `REV:folder`, and a tree is no commit.
        let unknown = || Error::UnknownRevision(revision.into());
        let object = self.verify(revision)?.ok_or_else(unknown)?;
        self.verify(&format!("{}^{{tree}}", object.as_str()))?.map(|_| object).ok_or_else(unknown)
    }

    /// The first parent of a commit, or the empty tree if it has none.
    pub(crate) fn parent(&self, commit: &ObjectId) -> Result<ObjectId> {
        if let Some(parent) = self.verify(&format!("{}^", commit.as_str()))? {
            return Ok(parent);
        }
        // A shallow clone hides the parent, and the commit would seem to add every file.
        let object = self.git("cat-file").args(["commit", commit.as_str()]).output()?;
        match object.split(|&byte| byte == b'\n').nth(1) {
            Some(second_line) if second_line.starts_with(b"parent ") => Err(Error::Shallow),
            _ => self.empty_tree(),
        }
    }

    /// The commit at which two revisions forked.
    pub(crate) fn merge_base(&self, first: &str, second: &str) -> Result<ObjectId> {
        let commits = [self.resolve(first)?, self.resolve(second)?];
        let answer = self.git("merge-base").args(commits.iter().map(ObjectId::as_str)).answer()?;
        answer
            .as_deref()
            .and_then(ObjectId::parse)
            .ok_or_else(|| Error::NoMergeBase(first.into(), second.into()))
    }

    /// The names of local and remote branches, the most recently changed first.
    pub(crate) fn branches(&self) -> Result<Vec<String>> {
        let format = "--format=%(if)%(symref)%(then)%(else)%(refname:short)%(end)";
        let output = self
            .git("for-each-ref")
            .args([format, "--sort=-committerdate", "refs/heads", "refs/remotes"])
            .output()?;
        Ok(String::from_utf8_lossy(&output)
            .lines()
            .filter(|name| !name.is_empty())
            .map(Into::into)
            .collect())
    }

    /// Whether git ignores a file. It never ignores a tracked one.
    pub(crate) fn ignores(&self, path: &Path) -> Result<bool> {
        // The leading `./` keeps a name that starts with a colon from being read as magic.
        Ok(self
            .git("check-ignore")
            .args(["--quiet", "--"])
            .args([with_slashes(&Path::new(".").join(path)).as_os_str()])
            .answer()?
            .is_some())
    }

    /// The value of one of git's settings. `query` is its key, after any flag that gives its type.
    pub(super) fn setting(&self, query: &[&str]) -> Result<Option<String>> {
        let value = self.git("config").args(["--get"]).args(query).answer()?;
        Ok(value.map(|value| String::from_utf8_lossy(&value).trim_end().into()))
    }

    /// Whether a setting of git's that is off by default is on.
    pub(super) fn is_enabled(&self, key: &str) -> Result<bool> {
        Ok(self.setting(&["--bool", key])?.is_some_and(|value| value == "true"))
    }

    fn verify(&self, revision: &str) -> Result<Option<ObjectId>> {
        // Some unknown names, such as a missing upstream, make git die even when told to be quiet.
        let ended = self
            .git("rev-parse")
            .args(["--verify", "--quiet", "--end-of-options", revision])
            .run()?;
        Ok(ObjectId::parse(&ended.output).filter(|_| ended.code == Some(0)))
    }

    /// Its name depends on the repository's hash function. Git knows it without storing it.
    fn empty_tree(&self) -> Result<ObjectId> {
        let output = self.git("hash-object").args(["-t", "tree", "--stdin"]).output()?;
        ObjectId::parse(&output).ok_or_else(|| Error::UnknownRevision("HEAD".into()))
    }
}
