//! The clone findings of `treelens review`: their flags, and reading the rest of the repository.

use std::path::Path;
use std::sync::atomic::AtomicBool;

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::progress::Progress;
use crate::clones::{Finding, FindingKind, Index, Outline};
use crate::diff::{Diff, Verdict};
use crate::syntax::{Document, Language, LanguageChoice};
use crate::workspace::git::{Repository, Target, Tracked};
use crate::workspace::{Mode, Result, Settings};

/// How many files are held in memory before they are reduced to outlines.
const BATCH: usize = 2048;

#[derive(Debug, Args)]
pub(super) struct FindingFlags {
    /// Exit with 1 if there is a finding of one of these kinds, separated by commas
    #[arg(long, value_name = "KINDS", value_delimiter = ',', value_parser = kind_parser())]
    fail_on: Vec<FindingKind>,

    /// Do not look for clone findings, which takes a parse of the whole repository
    #[arg(long, conflicts_with = "fail_on")]
    no_findings: bool,
}

fn kind_parser() -> impl TypedValueParser<Value = FindingKind> {
    let names =
        FindingKind::ALL.map(|kind| PossibleValue::new(kind.name()).help(kind.description()));
    PossibleValuesParser::new(names).try_map(|name| {
        FindingKind::ALL.into_iter().find(|kind| kind.name() == name).ok_or("unknown")
    })
}

impl FindingFlags {
    pub(super) fn fails_on(&self, findings: &[Finding]) -> bool {
        findings.iter().any(|finding| self.fail_on.contains(&finding.kind))
    }

    /// The findings for a change, against every file of the state that it leads to.
    pub(super) fn search(
        &self,
        diff: &Diff,
        repository: &Repository,
        target: &Target,
        settings: &Settings,
        progress: &Progress,
    ) -> Result<Vec<Finding>> {
        let _stage = tracing::debug_span!("findings").entered();
        let is_ignored =
            |path: &Path| settings.ignores_clones_in(&repository.root.join(path), false);
        let changed = diff
            .files
            .iter()
            .filter(|file| file.verdict == Verdict::Changed && file.documents.new.is_some());
        let changed: Vec<_> = changed.filter_map(|file| file.language).collect();
        let languages: Vec<_> = Language::all()
            .filter(|it| changed.iter().any(|other| it.is_akin(other)) && it.is_code())
            .collect();
        if self.no_findings || languages.is_empty() {
            return Ok(Vec::new());
        }

        let in_diff = diff.files.iter().filter_map(|file| file.documents.new.as_ref());
        let in_diff: FxHashSet<_> = in_diff.map(|document| document.path()).collect();
        // A script without an extension has to be read for its language.
        let may_hold_clones = |path: &Path| {
            Language::detect(path, "")
                .map_or(path.extension().is_none(), |it| languages.contains(&it))
        };
        let mut files = list(repository, target)?;
        files.retain(|Tracked { path, .. }| {
            may_hold_clones(path) && !in_diff.contains(path.as_path()) && !is_ignored(path)
        });

        let options = settings.clone_options();
        if !options.generated {
            let attributes = repository.attributes(files.iter().map(|it| it.path.as_path()))?;
            let mut withheld = attributes.into_iter().map(|it| it.withheld);
            files.retain(|_| withheld.next().flatten().is_none());
        }
        let absent = repository.prefetch(&files.iter().collect::<Vec<_>>())?;
        let files: Vec<_> = files
            .iter()
            .filter(|it| !it.id.as_ref().is_some_and(|id| absent.contains(id)))
            .collect();

        progress.stage("looking for clones", files.len());
        let mut index = Index::new(options);
        for batch in files.chunks(BATCH) {
            let outlines = contents(repository, batch).into_par_iter().zip(batch).filter_map(
                |(bytes, file)| {
                    progress.step();
                    let document = Document::from_bytes(
                        &file.path,
                        bytes?,
                        LanguageChoice::Detect,
                        settings.parse_limits(),
                    );
                    Outline::new(&document, &options).ok()
                },
            );
            outlines.collect::<Vec<_>>().into_iter().for_each(|outline| index.insert(outline));
        }
        Ok(index.findings(diff, &is_ignored, &AtomicBool::new(false)))
    }
}

/// The regular files of one state of the repository.
fn list(repository: &Repository, target: &Target) -> Result<Vec<Tracked>> {
    let mut files = match target {
        Target::Tree(tree) => repository.files_in(tree)?,
        Target::Index => repository.staged_files()?,
        Target::WorkingTree => {
            let is_file = |path: &std::path::PathBuf| {
                repository.root.join(path).symlink_metadata().is_ok_and(|it| it.is_file())
            };
            let paths = repository.working_files()?.into_iter().filter(is_file);
            paths.map(|path| Tracked { path, mode: Mode::File, id: None }).collect()
        }
    };
    files.retain(|file| file.mode.is_regular());
    Ok(files)
}

/// A file that cannot be read is no part of the change, and no reason to refuse the review.
fn contents(repository: &Repository, files: &[&Tracked]) -> Vec<Option<Vec<u8>>> {
    if files.iter().any(|file| file.id.is_some()) {
        return repository.read_available(files);
    }
    let read =
        |file: &&Tracked| crate::workspace::read_file(&repository.root.join(&file.path)).ok();
    files.par_iter().map(read).collect()
}
