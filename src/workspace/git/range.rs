//! Reads revisions and ranges as `git diff` does.

use super::{Comparison, ObjectId, Repository, Target};
use crate::workspace::{Error, Result};

impl Repository {
    /// What `git diff REVISIONS` compares. Where they name one state, the other is `uncommitted`.
    pub(crate) fn comparison(&self, revisions: &[&str], uncommitted: Target) -> Result<Comparison> {
        let (base, tip) = match *revisions {
            [] => (self.resolve("HEAD")?, None),
            // A search such as `:/wait...` only looks like a range.
            [one] => self
                .range(one)
                .or_else(|error| self.resolve(one).map(|base| (base, None)).map_err(|_| error))?,
            [tip, base] if base.starts_with('^') && !tip.starts_with('^') => {
                self.pair(base, tip)?
            }
            [base, tip] => self.pair(base, tip)?,
            _ => return Err(Error::NoRange(revisions.join(" "))),
        };
        Ok(Comparison { base: Some(base), target: tip.map_or(uncommitted, Target::Tree) })
    }

    /// One commit against its first parent.
    pub(crate) fn commit(&self, revision: &str) -> Result<Comparison> {
        let commit = self.resolve(or_head(revision))?;
        Ok(Comparison { base: Some(self.parent(&commit)?), target: Target::Tree(commit) })
    }

    fn pair(&self, base: &str, tip: &str) -> Result<Ends> {
        let resolve = |revision: &str| self.resolve(or_head(without_caret(revision)));
        Ok((resolve(base)?, Some(resolve(tip)?)))
    }

    fn range(&self, range: &str) -> Result<Ends> {
        if let Some(revision) = range.strip_suffix("^!").or(range.strip_suffix("^-")) {
            let commit = self.resolve(or_head(revision))?;
            Ok((self.parent(&commit)?, Some(commit)))
        } else if let Some((revision, number)) = range.rsplit_once("^-")
            && number.bytes().all(|digit| digit.is_ascii_digit())
        {
            self.pair(&format!("{revision}^{number}"), revision)
        } else if let Some(revision) = range.strip_suffix("^@") {
            self.parents(revision)
        } else if let Some((base, tip)) = range.split_once("...") {
            let (base, tip) = (or_head(base), or_head(tip));
            Ok((self.merge_base(base, tip)?, Some(self.resolve(tip)?)))
        } else if let Some((base, tip)) = range.split_once("..") {
            self.pair(base, tip)
        } else {
            Ok((self.resolve(or_head(without_caret(range)))?, None))
        }
    }

    /// `REV^@` is as though each parent had been named.
    fn parents(&self, revision: &str) -> Result<Ends> {
        let parent = |number| self.resolve(&format!("{revision}^{number}"));
        match parent(3) {
            Ok(_) => Err(Error::NoRange(format!("{revision}^@"))),
            Err(_) => Ok((parent(1)?, parent(2).ok())),
        }
    }
}

/// The base, and the tip if one is named.
type Ends = (ObjectId, Option<ObjectId>);

/// The end of a range that is left out is HEAD.
fn or_head(revision: &str) -> &str {
    if matches!(revision, "" | "@") { "HEAD" } else { revision }
}

fn without_caret(revision: &str) -> &str {
    revision.strip_prefix('^').filter(|rest| !rest.is_empty()).unwrap_or(revision)
}
