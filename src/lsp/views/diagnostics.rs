//! Risks, changes and clone findings as diagnostics.

use std::ops::Range;

use tower_lsp_server::ls_types::{Diagnostic, DiagnosticRelatedInformation, NumberOrString};

use super::file::FileView;
use super::files;
use crate::diff::{Change, ChangeKind, Place, Side};
use crate::lsp::abilities::Abilities;
use crate::lsp::inert;
use crate::lsp::protocol::Target;
use crate::lsp::settings::EditorSettings;
use crate::report::wording::{self, captions, checklist, counted};
use crate::risks::Risk;
use crate::syntax::{Document, Location};

/// Editors slow down or drop diagnostics past this many in a file.
const MAX_DIAGNOSTICS: usize = 1000;
const MAX_RELATED: usize = 20;
const CONFLICT: &str = "conflict";

/// What a diagnostic says, and where.
struct Remark {
    range: Range<usize>,
    message: String,
    related: Vec<(Target, &'static str)>,
}

impl<'a> FileView<'a> {
    pub(in crate::lsp) fn diagnostics(
        self,
        risks: &[Risk],
        settings: &EditorSettings,
        abilities: Abilities,
    ) -> Vec<Diagnostic> {
        let Some(document) = self.document(Side::New) else { return Vec::new() };
        let diagnostic = |kind: &str, remark: Remark| {
            let inform = |(target, message): (Target, &str)| DiagnosticRelatedInformation {
                location: target.location(),
                message: message.into(),
            };
            Diagnostic {
                range: self.analysis.range(document, &headline(document, remark.range)),
                severity: settings.severity(kind),
                code: Some(NumberOrString::String(kind.into())),
                source: Some("treelens".into()),
                message: inert::plain(&remark.message),
                related_information: (abilities.related_information && !remark.related.is_empty())
                    .then(|| remark.related.into_iter().map(inform).collect()),
                ..Diagnostic::default()
            }
        };
        let findings = self.clones.findings.iter().filter(|finding| {
            finding.location.document.path() == document.path()
                && settings.severity(finding.kind.name()).is_some()
        });
        let findings = findings.filter_map(|finding| {
            let related = finding
                .related
                .iter()
                .take(MAX_RELATED)
                .filter_map(|location| self.analysis.target_of(location));
            let related = related.map(|target| (target, captions::OTHER_COPY)).collect();
            let range = self.analysis.follow(&finding.location)?.range;
            Some(diagnostic(
                finding.kind.name(),
                Remark { range, message: wording::finding(finding), related },
            ))
        });
        let markers = settings.severity(CONFLICT).map(|_| files::markers(self.analysis, self.file));
        let conflicts = markers.into_iter().flatten().map(|range| {
            diagnostic(
                CONFLICT,
                Remark { range, message: checklist::CONFLICT.into(), related: Vec::new() },
            )
        });
        let risks = risks.iter().filter(|risk| settings.severity(risk.kind.name()).is_some());
        let risks = risks.flat_map(|risk| {
            let remarks = self.remarks_of_risk(risk, document).into_iter();
            remarks.map(|remark| diagnostic(risk.kind.name(), remark))
        });
        let mut diagnostics: Vec<_> =
            risks.chain(conflicts).chain(findings).take(MAX_DIAGNOSTICS / 2).collect();

        let mut changes =
            self.changes().filter(|(_, change)| settings.severity(change.kind.name()).is_some());
        let shown = changes.by_ref().take(MAX_DIAGNOSTICS - diagnostics.len());
        diagnostics.extend(shown.filter_map(|(index, change)| {
            Some(diagnostic(change.kind.name(), self.remark(index, change)?))
        }));
        if let (left_out @ 1.., Some(last)) = (changes.count(), diagnostics.last_mut()) {
            last.message += &format!(" (and {} not shown)", counted(left_out, "more change"));
        }
        diagnostics
    }

    /// One at each of its places in this file. If those are in a file that is not open, where
    /// nobody would see them, one at the rename that is their cause.
    fn remarks_of_risk(self, risk: &Risk, document: &Document) -> Vec<Remark> {
        let is_here = |it: &&Location| it.document.path() == document.path();
        let point_at = |places: Vec<&Location>, caption| {
            let targets = places.into_iter().filter_map(|it| self.analysis.target_of(it));
            targets.take(MAX_RELATED).map(|target| (target, caption)).collect::<Vec<_>>()
        };
        let remark = |place: &Location, message, related| {
            Some(Remark { range: self.analysis.follow(place)?.range, message, related })
        };
        let is_open = self
            .analysis
            .file(risk.location.document.path())
            .and_then(|it| self.analysis.version(it));
        if is_open.is_some() || is_here(&&risk.location) {
            let related = || point_at(risk.related(), captions::DECLARED_HERE);
            let places = risk.places().filter(is_here);
            return places.filter_map(|it| remark(it, wording::risk(risk), related())).collect();
        }
        let cause = risk.renamed().filter(is_here).and_then(|cause| {
            let related = point_at(risk.places().collect(), captions::USED_HERE);
            remark(cause, captions::risk_elsewhere(risk), related)
        });
        cause.into_iter().collect()
    }

    fn remark(self, index: usize, change: &'a Change) -> Option<Remark> {
        let point_at = |place: Option<Place>, message| {
            Vec::from_iter(
                place.and_then(|place| Some((self.analysis.target(Side::New, &place)?, message))),
            )
        };
        let new = change
            .new
            .as_ref()
            .filter(|place| place.file == self.file)
            .map(|place| place.range.clone());
        let gap = || self.gap(change).map(|at| at..at);
        let (range, related) = match change.kind {
            ChangeKind::Insert => (new?, Vec::new()),
            ChangeKind::Delete => (gap()?, Vec::new()),
            ChangeKind::Update => {
                // In a long comment or string, the edit may be far from the first line.
                let new = new?;
                let own =
                    self.painted_in(Side::New, &new).iter().find(|span| span.change == Some(index));
                let spans_lines = self.document(Side::New)?.text()[new.clone()].contains('\n');
                (own.filter(|_| spans_lines).map_or(new, |span| span.range.clone()), Vec::new())
            }
            ChangeKind::Rename => {
                let first = self.renamed_places(change).find(|place| place.file == self.file)?;
                let others =
                    self.renamed_places(change).filter(|place| *place != first).take(MAX_RELATED);
                let related = others
                    .flat_map(|place| point_at(Some(place), captions::ALSO_RENAMED))
                    .collect();
                (first.range, related)
            }
            ChangeKind::Move => match new {
                Some(new) => (new, point_at(self.analysis.anchor(change), captions::MOVED_FROM)),
                None => (gap()?, point_at(change.new.clone(), captions::MOVED_TO)),
            },
            ChangeKind::Copy => {
                (new?, point_at(self.analysis.anchor(change), captions::COPIED_FROM))
            }
            ChangeKind::Glue => (gap()?, point_at(change.new.clone(), captions::STAYING_TWIN)),
        };
        Some(Remark { range, message: wording::change(self.analysis.diff(), change), related })
    }
}

/// One line that stands for `range`, as clients underline all that they are given: that of the name
/// if it starts with a declaration, and otherwise the first.
fn headline(document: &Document, range: Range<usize>) -> Range<usize> {
    let first = document.line(document.line_of(range.start));
    if range.end <= first.end {
        return range;
    }
    let name = document.tree().and_then(|tree| {
        let declaration = tree.declarations_at(range.start).next()?;
        Some(tree.range(declaration.name))
            .filter(|name| range.start < name.start && name.end <= range.end)
    });
    let line = name.map_or(first, |name| document.line(document.line_of(name.start)));
    let indent = line.len() - document.text()[line.clone()].trim_start().len();
    let start = range.start.max(line.start + indent);
    start..line.end.min(range.end).max(start)
}
