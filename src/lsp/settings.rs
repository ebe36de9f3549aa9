//! The settings that come from the editor.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use tower_lsp_server::ls_types::DiagnosticSeverity;

/// The section of the editor's configuration that is ours.
pub(super) const SECTION: &str = "treelens";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Severity {
    Error,
    Warning,
    #[serde(alias = "info")]
    Information,
    Hint,
    Off,
}

/// What is a diagnostic, unless its severity is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Diagnosed {
    All,
    Findings,
}

/// Which code gets a lens for its clones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum CloneLenses {
    All,
    Changed,
}

/// The kinds of diagnostic and their usual severities. Those that are no warnings are the changes.
const SEVERITIES: [(&str, Severity); 15] = [
    ("insert", Severity::Hint),
    ("delete", Severity::Hint),
    ("update", Severity::Hint),
    ("rename", Severity::Information),
    ("move", Severity::Information),
    ("copy", Severity::Information),
    ("glue", Severity::Information),
    ("captured-name", Severity::Warning),
    ("stale-name", Severity::Warning),
    ("regrouped", Severity::Warning),
    ("rebound-name", Severity::Warning),
    ("new-clone", Severity::Warning),
    ("clone-drift", Severity::Warning),
    ("missed-rename", Severity::Warning),
    ("conflict", Severity::Warning),
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct EditorSettings {
    pub enabled: bool,
    pub base: String,
    pub lenses: bool,
    pub hover: bool,
    pub index_clones: bool,
    pub clone_lenses: CloneLenses,
    pub untracked_text: bool,
    diagnosed: Diagnosed,
    /// Those that were set.
    severities: BTreeMap<&'static str, Option<Severity>>,
}

impl Default for EditorSettings {
    fn default() -> Self {
        Self {
            enabled: true,
            base: "HEAD".into(),
            lenses: true,
            hover: true,
            index_clones: true,
            clone_lenses: CloneLenses::All,
            untracked_text: true,
            diagnosed: Diagnosed::All,
            severities: SEVERITIES.map(|(kind, _)| (kind, None)).into(),
        }
    }
}

impl EditorSettings {
    /// Takes what `section` sets, and returns a complaint for each value that it had to leave out.
    /// Unknown names pass, as the plugins keep their own settings in the same section.
    pub(super) fn apply(&mut self, section: &Value) -> Vec<String> {
        let section = section.get(SECTION).unwrap_or(section);
        let mut complaints = vec![
            take(&mut self.enabled, "enabled", section),
            take(&mut self.base, "base", section),
            take(&mut self.lenses, "lenses", section),
            take(&mut self.hover, "hover", section),
            take(&mut self.index_clones, "indexClones", section),
            take(&mut self.clone_lenses, "cloneLenses", section),
            take(&mut self.untracked_text, "untrackedText", section),
            take(&mut self.diagnosed, "diagnostics", section),
        ];
        complaints.extend(
            self.severities
                .iter_mut()
                .map(|(kind, severity)| take(severity, kind, &section["severity"])),
        );
        if self.base.trim().is_empty() {
            self.base = Self::default().base;
        }
        complaints.into_iter().flatten().collect()
    }

    pub(super) fn searches_clones(&self) -> bool {
        self.enabled && self.index_clones
    }

    /// How to report a kind of change, risk or finding; `None` if it is turned off.
    pub(super) fn severity(&self, kind: &str) -> Option<DiagnosticSeverity> {
        let &(_, usual) = SEVERITIES.iter().find(|(name, _)| *name == kind)?;
        let is_wanted = self.diagnosed == Diagnosed::All || usual == Severity::Warning;
        match self.severities.get(kind)?.or(is_wanted.then_some(usual))? {
            Severity::Error => Some(DiagnosticSeverity::ERROR),
            Severity::Warning => Some(DiagnosticSeverity::WARNING),
            Severity::Information => Some(DiagnosticSeverity::INFORMATION),
            Severity::Hint => Some(DiagnosticSeverity::HINT),
            Severity::Off => None,
        }
    }
}

fn take<T: DeserializeOwned>(setting: &mut T, name: &str, section: &Value) -> Option<String> {
    let given = section.get(name).filter(|value| !value.is_null())?;
    let outcome = T::deserialize(given).map(|value| *setting = value);
    outcome.err().map(|error| format!("the setting `{name}` is ignored: {error}"))
}
