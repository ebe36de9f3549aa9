//! The names and fields of each kind of lock file, from `grammars/locks.toml`.

use std::path::Path;
use std::sync::LazyLock;

use serde::Deserialize;

pub(super) static LOCKS: LazyLock<Locks> = LazyLock::new(|| {
    toml::from_str(include_str!("../../../grammars/locks.toml")).expect("locks.toml is valid")
});

/// The file explains each field.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Locks {
    pub git_keys: Vec<String>,
    pub git_marks: Vec<String>,
    pub archives: Vec<String>,
    pub wheel: String,
    formats: Vec<Format>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Format {
    files: Vec<String>,
    pub layout: Layout,
    #[serde(default)]
    sources: Vec<String>,
    #[serde(default)]
    addresses: Vec<String>,
    checksums: Vec<String>,
    #[serde(default)]
    scripts: Vec<String>,
    #[serde(default)]
    links: Vec<String>,
    #[serde(default)]
    pub loose_names: bool,
    pub after_name: Option<String>,
    pub before_version: Option<String>,
    pub companion: Option<String>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Layout {
    Tables,
    Npm,
    Pnpm,
    Yarn,
    Sums,
    Pins,
}

/// What a field is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Source,
    Address,
    Checksum,
    Script,
    /// Its first `depth` keys name a list of dependencies.
    Link {
        depth: usize,
    },
    Other,
}

impl Format {
    pub(super) fn of(path: &Path) -> Option<&'static Self> {
        let ends_with = |pattern: &String| {
            let mut names = path.iter().rev().map(|name| name.to_str());
            pattern.rsplit('/').all(|part| names.next().flatten().is_some_and(|it| fits(part, it)))
        };
        LOCKS.formats.iter().find(|format| format.files.iter().any(ends_with))
    }

    pub(super) fn purpose(&self, field: &[String]) -> Purpose {
        let depth_in = |patterns: &[String]| {
            let leads_to_field = |pattern: &&String| {
                let mut keys = field.iter();
                pattern.split('.').all(|part| keys.next().is_some_and(|it| fits(part, it)))
            };
            patterns.iter().find(leads_to_field).map(|pattern| pattern.split('.').count())
        };
        let lists = [
            (&self.sources, Purpose::Source),
            (&self.addresses, Purpose::Address),
            (&self.checksums, Purpose::Checksum),
            (&self.scripts, Purpose::Script),
        ];
        match lists.into_iter().find(|(patterns, _)| depth_in(patterns).is_some()) {
            Some((_, purpose)) => purpose,
            None => depth_in(&self.links).map_or(Purpose::Other, |depth| Purpose::Link { depth }),
        }
    }
}

/// Whether `name` is `pattern` with any text in place of each `*`.
fn fits(pattern: &str, name: &str) -> bool {
    let Some((head, tail)) = pattern.split_once('*') else { return pattern == name };
    name.strip_prefix(head).is_some_and(|rest| {
        (0..=rest.len()).rev().any(|at| rest.get(at..).is_some_and(|end| fits(tail, end)))
    })
}
