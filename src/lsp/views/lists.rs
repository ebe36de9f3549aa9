//! The answers to the `treelens/...` requests, from which the plugins draw their own views.

use std::collections::HashMap;

use tower_lsp_server::ls_types::Uri;

use super::file::FileView;
use super::files::files;
use crate::diff::{self, Place, Side};
use crate::lsp::analysis::{Analysis, CloneReport};
use crate::lsp::inert;
use crate::lsp::protocol::{
    Alignment, BaseText, Change, Finding, Refactoring, Repository, Span, Spans, Target,
};
use crate::report::wording;

impl FileView<'_> {
    pub(in crate::lsp) fn spans(self) -> Spans {
        let numbers: HashMap<_, _> =
            self.changes().enumerate().map(|(number, (index, _))| (index, number)).collect();
        let [old, new] = Side::BOTH.map(|side| {
            let convert = |span: &diff::Span| {
                Some(Span {
                    range: self.analysis.range(self.document(side)?, &span.range),
                    kind: self.analysis.diff().kind_of(span).map_or("format", |kind| kind.name()),
                    change: span.change.and_then(|index| numbers.get(&index).copied()),
                })
            };
            self.painted(side).iter().filter_map(convert).collect()
        });
        let changes = self.changes().map(|(_, it)| change(self.analysis, it)).collect();
        Spans { version: self.version(), base: self.analysis.base.clone(), old, new, changes }
    }

    pub(in crate::lsp) fn base_text(self) -> BaseText {
        BaseText {
            base: self.analysis.base.clone(),
            text: self.document(Side::Old).map_or("", |it| it.text()).into(),
        }
    }

    pub(in crate::lsp) fn alignment(self) -> Alignment {
        let rows = self.analysis.diff().files[self.file].rows();
        Alignment {
            version: self.version(),
            rows: rows.iter().map(|row| [row.old, row.new]).collect(),
        }
    }
}

fn target(analysis: &Analysis, side: Side, place: &Option<Place>) -> Option<Target> {
    analysis.target(side, place.as_ref()?)
}

fn change(analysis: &Analysis, change: &diff::Change) -> Change {
    Change {
        kind: change.kind.name(),
        message: inert::plain(&wording::change(analysis.diff(), change)),
        old: target(analysis, Side::Old, &change.old),
        new: target(analysis, Side::New, &change.new),
        anchor: target(analysis, Side::New, &analysis.anchor(change)),
    }
}

pub(in crate::lsp) fn repository(
    uri: Uri,
    error: Option<&str>,
    analysis: &Analysis,
    clones: &CloneReport,
) -> Repository {
    let refactorings = analysis.review().refactorings().iter().map(|found| Refactoring {
        kind: found.kind.name(),
        subject: found.subject.name(),
        message: inert::plain(&wording::refactoring(analysis.diff(), found)),
        old: target(analysis, Side::Old, &found.old),
        new: target(analysis, Side::New, &found.new),
    });
    let findings = clones.findings.iter().filter_map(|finding| {
        let related =
            finding.related.iter().filter_map(|location| analysis.target_of(location)).collect();
        Some(Finding {
            kind: finding.kind.name(),
            message: inert::plain(&wording::finding(finding)),
            target: analysis.target_of(&finding.location)?,
            related,
        })
    });
    Repository {
        uri,
        base: analysis.base.clone(),
        error: error.map(inert::notice),
        files: files(analysis),
        changes: analysis.diff().changes.iter().map(|it| change(analysis, it)).collect(),
        refactorings: refactorings.collect(),
        findings: findings.collect(),
    }
}
