//! Keeps a change from hiding itself: a setting or an attribute does not count in the change that adds it.
//!
//! ```text
//! + .treelens.toml   ignore = ["pay.py"]
//! ~ pay.py           is shown in this change, and ignored from the next one on
//! ```

use std::ffi::OsString;
use std::path::Path;

use super::repository::Base;
use super::{Change, Comparison, Repository, Scope, attributes};
use crate::workspace::{Error, Result, Settings, real_path, with_slashes};

impl Repository {
    /// Today's settings, but for what the change adds to them.
    pub(crate) fn settings_for(
        &self,
        comparison: &Comparison,
        settings: Settings,
    ) -> Result<Settings> {
        let Some(file) = settings.file() else { return Ok(settings) };
        // If the settings file is a link, the change may edit either end of it.
        let ends = [real_path(&file).map_err(Error::reading(&file))?, file.clone()];
        let inside = ends.iter().filter_map(|path| path.strip_prefix(&self.root).ok());
        let changes = self.changes_to(comparison, "literal", inside)?;
        let earlier = match &changes[..] {
            [] => return Ok(settings),
            [change] => change.files.old.as_ref().filter(|old| old.mode.is_regular()),
            _ => None,
        };
        let text = earlier.and_then(|old| self.read_available(&[old]).pop()?);
        Ok(settings.since(text))
    }

    /// The same repository, in which no attribute counts that the change adds. `changes` are those
    /// within `scope`.
    pub(crate) fn distrusting(
        &self,
        comparison: &Comparison,
        scope: Scope,
        changes: &[Change],
    ) -> Result<Self> {
        let edits_attributes = if scope.patterns.is_empty() {
            let is_rule = |name: &std::ffi::OsStr| name.eq_ignore_ascii_case(attributes::FILE_NAME);
            changes.iter().any(|change| change.path.file_name().is_some_and(is_rule))
        } else {
            let anywhere = Path::new("**").join(attributes::FILE_NAME);
            !self.changes_to(comparison, "glob,icase", [&*anywhere])?.is_empty()
        };
        let base = comparison.base.clone().map_or(Base::Index, Base::Tree);
        Ok(Self { trusted: edits_attributes.then_some(base), ..self.clone() })
    }

    /// The changes to some paths below the root, which are read as git's pathspec `magic` says.
    fn changes_to<'a>(
        &self,
        comparison: &Comparison,
        magic: &str,
        paths: impl IntoIterator<Item = &'a Path>,
    ) -> Result<Vec<Change>> {
        let mut patterns = Vec::new();
        for path in paths {
            let mut pattern = OsString::from(format!(":({magic})"));
            pattern.push(with_slashes(path).as_os_str());
            patterns.push(pattern);
        }
        if patterns.is_empty() {
            return Ok(Vec::new());
        }
        let scope = Scope { folder: &self.root, patterns: &patterns };
        self.list_changes(comparison, scope, |git| git.env("GIT_LITERAL_PATHSPECS", None))
    }
}
