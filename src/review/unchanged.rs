//! Lists the files that a change could have been copied from, while the change itself is being read.

use std::panic::resume_unwind;
use std::path::{Path, PathBuf};
use std::thread::JoinHandle;

use rustc_hash::FxHashSet;

use super::choices::Choices;
use super::files::Files;
use super::options::Options;
use crate::syntax::{Language, LanguageChoice};
use crate::workspace::git::{Repository, Target, Tracked};
use crate::workspace::{Mode, Result, Settings};

/// Whether a file under `root` is worth reading for the clone index, by its name. A script without
/// an extension is, as only its first line tells its language.
pub(crate) fn may_hold_clones(
    root: &Path,
    path: &Path,
    choice: LanguageChoice,
    settings: &Settings,
) -> bool {
    choice.decide(path, "").map_or(may_be_script(path, choice), Language::is_code)
        && !settings.ignores_clones_in(&root.join(path), false)
}

fn may_be_script(path: &Path, choice: LanguageChoice) -> bool {
    choice == LanguageChoice::Detect && path.extension().is_none()
}

/// A file that has a grammar, or may turn out to have one.
type Candidate = (Tracked, Option<&'static Language>);

/// Nobody waits for its thread if no code has changed.
pub(super) struct Listing {
    pub repository: Repository,
    thread: JoinHandle<Result<(Vec<Candidate>, Choices)>>,
}

impl Listing {
    pub(super) fn start(repository: &Repository, target: &Target, options: &Options) -> Self {
        let (listed, target) = (repository.clone(), target.clone());
        let respects_attributes = options.respects_attributes && !options.settings.clones.generated;
        let settings = options.settings.clone();
        let thread = std::thread::spawn(move || {
            let (mut files, choices) = candidates(&listed, &target, &settings)?;
            if respects_attributes {
                let paths = files.iter().map(|(file, _)| file.path.as_path());
                let mut attributes = listed.attributes(paths)?.into_iter();
                files.retain(|_| attributes.next().is_none_or(|it| it.withheld.is_none()));
            }
            Ok((files, choices))
        });
        Self { repository: repository.clone(), thread }
    }

    /// The files outside the change, in the languages of its code, that the settings do not leave out.
    pub(super) fn beside(
        self,
        change: &Files,
        settings: &Settings,
    ) -> Result<(Vec<Tracked>, Choices)> {
        let mut languages = Vec::new();
        for language in change.languages() {
            if !languages.contains(&language) && language.is_code() {
                languages.push(language);
            }
        }
        if languages.is_empty() {
            return Ok(Default::default());
        }
        let changed = change.files.iter().filter_map(|file| file.documents.new.as_ref());
        let changed: FxHashSet<_> = changed.map(|document| document.path().as_os_str()).collect();
        let is_wanted = |(Tracked { path, .. }, language): &Candidate| {
            language.is_none_or(|it| languages.iter().any(|ours| ours.is_akin(it)))
                && !changed.contains(path.as_os_str())
                && !settings.ignores_clones_in(&self.repository.root.join(path), false)
        };
        let (files, choices) = self.thread.join().unwrap_or_else(|panic| resume_unwind(panic))?;
        Ok((files.into_iter().filter(is_wanted).map(|(file, _)| file).collect(), choices))
    }
}

fn candidates(
    repository: &Repository,
    target: &Target,
    settings: &Settings,
) -> Result<(Vec<Candidate>, Choices)> {
    let files = match target {
        Target::Tree(tree) => repository.files_in(tree)?,
        Target::Index => repository.staged_files()?,
        Target::WorkingTree => {
            let on_disk = |path: PathBuf| Tracked { path, mode: Mode::File, id: None };
            repository.working_files()?.into_iter().map(on_disk).collect()
        }
    };
    let paths: Vec<_> = files.iter().map(|file| file.path.as_path()).collect();
    let choices = Choices::of_all(&repository.root, Some(repository), settings, &paths);
    let candidate = |file: Tracked| {
        let choice = choices.of(&file.path);
        let language = choice.decide(&file.path, "");
        let is_file =
            || repository.root.join(&file.path).symlink_metadata().is_ok_and(|it| it.is_file());
        let is_candidate = (language.is_some() || may_be_script(&file.path, choice))
            && file.mode.is_regular()
            && (file.id.is_some() || is_file());
        is_candidate.then_some((file, language))
    };
    let candidates = files.into_iter().filter_map(candidate).collect();
    Ok((candidates, choices))
}
