//! Reads the files that a search looks in.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::cli::{Failure, labelled};
use crate::search::{Candidate, Query, is_bracket_file};
use crate::syntax::{Language, LanguageChoice};
use crate::workspace::{self, Settings};

pub(super) struct Reader<'a> {
    pub query: &'a Query,
    pub language: LanguageChoice,
    pub respect_ignores: bool,
    pub settings: &'a Settings,
}

impl Reader<'_> {
    /// A fault in a file that is named is an error, and in one that is found in a folder a warning.
    pub(super) fn read_all(
        &self,
        paths: &[PathBuf],
        warnings: &mut Vec<Failure>,
    ) -> Result<Vec<Candidate>, Failure> {
        let (mut candidates, mut seen) = (Vec::new(), FxHashSet::default());
        let identity = |path: &Path| workspace::real_path(path).unwrap_or_else(|_| path.into());
        let pattern_file = identity(self.query.document.path());
        for path in paths {
            if !path.is_dir() {
                if seen.insert(identity(path)) {
                    candidates.push(self.read_named(path)?);
                }
                continue;
            }
            let (walk, folder) =
                (workspace::walk(path, self.settings, self.respect_ignores)?, identity(path));
            warnings.extend(walk.errors.into_iter().map(Failure::from));
            let mut files = walk.files;
            files.retain(|file| {
                let real = folder.join(file.strip_prefix(path).unwrap_or(file));
                real != pattern_file && seen.insert(real)
            });
            let read: Vec<_> = files
                .par_iter()
                .filter_map(|file| {
                    self.read_found(file.strip_prefix(".").unwrap_or(file)).transpose()
                })
                .collect();
            for outcome in read {
                outcome.map_or_else(
                    |failure| warnings.push(failure),
                    |candidate| candidates.push(candidate),
                );
            }
        }
        Ok(candidates)
    }

    fn read_named(&self, path: &Path) -> Result<Candidate, Failure> {
        let mut document = labelled::read(path, self.language, self.settings)?;
        if document.language().is_none() && !is_bracket_file(path) {
            document = document.read_as(self.query.document.language());
        }
        let kind = document.language().map_or("bracket notation", Language::name);
        Candidate::new(self.query, document).map(Candidate::required).ok_or_else(|| {
            Failure::Refused(format!(
                "{}: cannot read the pattern as {kind}; search source files for code and .tree \
                 files for trees, and name an unknown language with --language",
                path.display()
            ))
        })
    }

    /// `None` if the file is not of a kind to search.
    fn read_found(&self, path: &Path) -> Result<Option<Candidate>, Failure> {
        let is_wanted = |language: Option<_>| {
            (language.is_some() || is_bracket_file(path)) && self.query.suits(language)
        };
        // A file without an extension may name its language in a shebang line.
        let is_script = path.extension().is_none();
        if !is_script && !is_wanted(self.settings.language_of(path).decide(path, "")) {
            return Ok(None);
        }
        let document = match labelled::read(path, LanguageChoice::Detect, self.settings) {
            Err(_) if is_script => return Ok(None),
            document => document?,
        };
        Ok(is_wanted(document.language()).then(|| Candidate::new(self.query, document)).flatten())
    }

    /// The refusal for paths that hold nothing to search.
    pub(super) fn nothing_found(&self) -> Failure {
        let problem = match self.query.document.language().map(Language::name) {
            Some(name) => {
                format!("there is no {name} file to search; check the paths, or add --no-ignore")
            }
            None => "there is no file to search that it fits; \
                     check the paths, or name its language with --language"
                .into(),
        };
        labelled::refusal(&self.query.document, problem)
    }
}
