//! Fetches at once the blobs that a partial clone lacks. Left alone, git would fetch them one by one.

use std::collections::HashSet;

use super::listing::records;
use super::process::Git;
use super::{ObjectId, Repository, Tracked};
use crate::workspace::{Mode, Result};

impl Repository {
    /// Fetches what is missing of these files, and returns the blobs that could not be had.
    pub(crate) fn prefetch<'a>(&self, files: &[&'a Tracked]) -> Result<HashSet<&'a ObjectId>> {
        let mut wanted = blobs_of(files);
        if wanted.is_empty() {
            return Ok(wanted);
        }
        let remotes = self.promisor_remotes()?;
        if remotes.is_empty() {
            return Ok(HashSet::new());
        }
        wanted = self.absent(wanted)?;
        for remote in remotes.iter().filter(|_| may_fetch()) {
            if wanted.is_empty() {
                break;
            }
            self.fetch(remote, &wanted).run()?;
            wanted = self.absent(wanted)?;
        }
        Ok(wanted)
    }

    /// Those of the objects that are not here. Nothing is fetched.
    pub(super) fn absent<'a>(&self, ids: HashSet<&'a ObjectId>) -> Result<HashSet<&'a ObjectId>> {
        let output = self
            .git("rev-list")
            .args(["--objects", "--no-walk", "--missing=allow-any", "--ignore-missing", "--stdin"])
            .input(one_a_line(&ids))
            .output()?;
        let present: HashSet<_> =
            output.split(|&byte| byte == b'\n').filter_map(ObjectId::parse).collect();
        Ok(ids.into_iter().filter(|id| !present.contains(id)).collect())
    }

    /// The remotes that have promised to supply what the clone left out.
    fn promisor_remotes(&self) -> Result<Vec<String>> {
        let keys = r"^(remote\..*\.promisor|extensions\.partialclone)$";
        let output = self.git("config").args(["--null", "--get-regexp", keys]).answer()?;
        let remote = |record: &[u8]| {
            let record = str::from_utf8(record).ok()?;
            let (key, value) = record.split_once('\n').unwrap_or((record, "true"));
            match key.strip_prefix("remote.").and_then(|key| key.strip_suffix(".promisor")) {
                Some(name) => is_true(value).then(|| name.to_owned()),
                None => Some(value.to_owned()),
            }
        };
        let mut remotes: Vec<_> = records(&output.unwrap_or_default()).filter_map(remote).collect();
        remotes.dedup();
        Ok(remotes)
    }

    /// The call that git itself makes for a missing object.
    fn fetch(&self, remote: &str, ids: &HashSet<&ObjectId>) -> Git {
        self.git("fetch")
            .setting("fetch.negotiationAlgorithm=noop")
            .args(["--no-tags", "--no-write-fetch-head", "--recurse-submodules=no", "--no-auto-gc"])
            .args(["--filter=blob:none", "--stdin", "--", remote])
            .input(one_a_line(ids))
    }
}

pub(super) fn blobs_of<'a>(files: &[&'a Tracked]) -> HashSet<&'a ObjectId> {
    let files = files.iter().filter(|file| file.mode != Mode::Submodule);
    files.filter_map(|file| file.id.as_ref()).collect()
}

fn one_a_line(ids: &HashSet<&ObjectId>) -> Vec<u8> {
    ids.iter().flat_map(|id| [id.as_str(), "\n"]).collect::<String>().into()
}

fn may_fetch() -> bool {
    !std::env::var("GIT_NO_LAZY_FETCH").is_ok_and(|value| is_true(&value))
}

fn is_true(value: &str) -> bool {
    ["1", "true", "yes", "on"].iter().any(|yes| value.eq_ignore_ascii_case(yes))
}
