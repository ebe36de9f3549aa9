//! Searches files in parallel. The best matches so far bound the search of the others, which saves
//! work and never changes the result.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::pattern::{Pattern, Patterns};
use crate::cli::Failure;
use crate::cli::labelled::{self, Labelled};
use crate::cli::progress::Progress;
use crate::subforest::{self, Match, Shape};
use crate::syntax::{Document, Language, LanguageChoice};
use crate::workspace::{self, Settings};

const DEFAULT_TOP: usize = 10;

pub(super) struct Search<'a> {
    pub patterns: &'a Patterns,
    pub shape: Shape,
    pub top: Option<usize>,
    pub max: Option<u64>,
    pub language: LanguageChoice,
    pub respect_ignores: bool,
    pub settings: &'a Settings,
}

pub(super) struct Results<'a> {
    /// Best first, then by path and position.
    pub matches: Vec<Found<'a>>,
    pub files: usize,
    /// Why files were left out.
    pub warnings: Vec<Failure>,
}

pub(super) struct Found<'a> {
    pub pattern: &'a Pattern,
    pub target: Arc<Labelled>,
    pub part: Match,
}

impl Found<'_> {
    pub(super) fn range(&self) -> Range<usize> {
        self.target.range(self.part.first).start..self.target.range(self.part.last).end
    }

    /// One less the distance over the number of nodes in the pattern or the match, whichever is more.
    pub(super) fn similarity(&self) -> f64 {
        let (forest, Match { first, last, cuts, distance, .. }) = (&self.target.forest, &self.part);
        let cut: usize = cuts.iter().map(|&root| forest.size(root)).sum();
        let nodes =
            self.pattern.forest.len().max(forest.after(*last).index() - first.index() - cut);
        nodes.saturating_sub(*distance as usize) as f64 / nodes as f64
    }
}

/// A file that has been read and not yet parsed.
struct Candidate<'a> {
    document: Document,
    pattern: &'a Pattern,
    least_distance: u64,
    /// The user named it, so a fault in it is an error and not a warning.
    is_named: bool,
}

impl<'a> Search<'a> {
    pub(super) fn run(
        &self,
        paths: &[PathBuf],
        progress: &Progress,
    ) -> Result<Results<'a>, Failure> {
        let mut warnings = Vec::new();
        let mut candidates = self.read_all(paths, &mut warnings)?;
        if candidates.is_empty() {
            let problem = match self.patterns.document.language() {
                Some(language) => format!("there is no {} file to search; check the paths, or add --no-ignore", language.name()),
                None => "there is no file to search that it fits; check the paths, or name its language with --language".into(),
            };
            return Err(labelled::refusal(&self.patterns.document, problem));
        }
        if candidates.iter().all(|candidate| candidate.pattern.is_broken) {
            warnings.push(labelled::refusal(
                &self.patterns.document,
                "the pattern has a parse error, so distances may be too high",
            ));
        }
        // The likeliest files go first, so that the bound is soon tight.
        candidates.sort_by_key(|candidate| candidate.least_distance);
        let (files, best) = (candidates.len(), Mutex::new(Vec::new()));
        progress.stage("searching", files);
        let searched =
            candidates.into_iter().enumerate().par_bridge().filter_map(|(order, candidate)| {
                let is_named = candidate.is_named;
                let outcome = self.search_file(candidate, &best);
                progress.step();
                Some((order, is_named, outcome.err()?))
            });
        let mut failures: Vec<_> = searched.collect();
        failures.sort_by_key(|&(order, ..)| order);
        for (_, is_named, failure) in failures {
            if is_named {
                return Err(failure);
            }
            warnings.push(failure);
        }
        let mut matches = best.into_inner().unwrap_or_else(PoisonError::into_inner);
        self.rank(&mut matches);
        Ok(Results { matches, files, warnings })
    }

    fn read_all(
        &self,
        paths: &[PathBuf],
        warnings: &mut Vec<Failure>,
    ) -> Result<Vec<Candidate<'a>>, Failure> {
        let (mut candidates, mut seen) = (Vec::new(), FxHashSet::default());
        let identity = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.into());
        let pattern_file = identity(self.patterns.document.path());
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

    fn read_named(&self, path: &Path) -> Result<Candidate<'a>, Failure> {
        let mut document = labelled::read(path, self.language, self.settings)?;
        if document.language().is_none() && !labelled::is_bracket_file(path) {
            document = document.read_as(self.patterns.document.language());
        }
        let Some(pattern) = self.patterns.read_as(document.language()) else {
            let kind = document.language().map_or("bracket notation", Language::name);
            let problem = format!(
                "cannot read the pattern as {kind}; search source files for code and .tree files for trees, and name an unknown language with --language"
            );
            return Err(labelled::refusal(&document, problem));
        };
        Ok(Candidate {
            least_distance: pattern.least_distance(document.text()),
            document,
            pattern,
            is_named: true,
        })
    }

    /// `None` if the file is not of a kind to search.
    fn read_found(&self, path: &Path) -> Result<Option<Candidate<'a>>, Failure> {
        let is_wanted = |language: Option<_>| {
            (language.is_some() || labelled::is_bracket_file(path)) && self.patterns.suits(language)
        };
        // A file without an extension may name its language in a shebang line.
        let is_script = path.extension().is_none();
        if !is_script && !is_wanted(Language::detect(path, "")) {
            return Ok(None);
        }
        let document = match labelled::read(path, LanguageChoice::Detect, self.settings) {
            Err(_) if is_script => return Ok(None),
            document => document?,
        };
        let language = document.language();
        let pattern = is_wanted(language).then(|| self.patterns.read_as(language)).flatten();
        Ok(pattern.map(|pattern| Candidate {
            least_distance: pattern.least_distance(document.text()),
            document,
            pattern,
            is_named: false,
        }))
    }

    fn top(&self) -> usize {
        self.top.unwrap_or(if self.max.is_some() { usize::MAX } else { DEFAULT_TOP })
    }

    fn search_file(
        &self,
        candidate: Candidate<'a>,
        best: &Mutex<Vec<Found<'a>>>,
    ) -> Result<(), Failure> {
        let Candidate { document, pattern, least_distance, is_named } = candidate;
        let best = || best.lock().unwrap_or_else(PoisonError::into_inner);
        let max = self.max.unwrap_or(if self.top.is_some() {
            u64::MAX
        } else {
            pattern.forest.len() as u64 / 2
        });
        let max = best().get(self.top() - 1).map_or(max, |worst| max.min(worst.part.distance));
        // A named file is parsed in any case, so that its faults are always reported.
        if least_distance > max && !is_named {
            return Ok(());
        }
        let target = Arc::new(Labelled::new(document, &mut pattern.labels.clone())?);
        let options = subforest::Options::default()
            .shape(self.shape)
            .top(self.top())
            .max_distance(max)
            .mapping(true);
        let parts = tracing::debug_span!("search")
            .in_scope(|| subforest::search_filtered(&pattern.forest, &target.forest, &options));
        let parts = parts.map_err(|error| {
            labelled::refusal(
                &target.document,
                format!("cannot search it: {error}; use a shorter pattern, or a lower --max"),
            )
        })?;
        let mut best = best();
        best.extend(parts.into_iter().map(|part| Found { pattern, target: target.clone(), part }));
        if best.len() >= self.top() {
            self.rank(&mut best);
        }
        Ok(())
    }

    fn rank(&self, matches: &mut Vec<Found>) {
        matches.sort_by(|a, b| {
            let [a, b] = [a, b]
                .map(|found| (found.part.distance, found.target.document.path(), found.part.first));
            a.cmp(&b)
        });
        matches.truncate(self.top());
    }
}
