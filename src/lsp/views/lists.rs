//! The answers to the `treelens/...` requests, from which the plugins draw their own views.

use std::collections::HashMap;

use tower_lsp_server::ls_types::Uri;

use super::checklist::{Checklist, Topic};
use super::file::FileView;
use super::files;
use super::groups::groups;
use crate::diff::{self, Place, Side};
use crate::lsp::analysis::{Analysis, CloneReport};
use crate::lsp::inert;
use crate::lsp::protocol::{
    Alignment, BaseText, Change, Finding, Item, ListedChange, ListedFile, Refactoring, Repository,
    Span, Spans, Target,
};
use crate::report::wording;
use crate::risks::Risk;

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
        Spans {
            read_only: self.analysis.is_read_only(),
            version: self.version(),
            base: self.analysis.base.clone(),
            old,
            new,
            changes,
        }
    }

    pub(in crate::lsp) fn base_text(self) -> BaseText {
        BaseText {
            base: self.analysis.base.clone(),
            text: self.document(Side::Old).map_or("", |it| it.text()).into(),
        }
    }

    pub(in crate::lsp) fn alignment(self) -> Alignment {
        let rows = self.analysis.rows(self.file);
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

fn listed_file(list: &Checklist, index: usize) -> Option<ListedFile> {
    let analysis = list.analysis;
    let uri = |side| analysis.uri(analysis.diff().document(side, index)?.path());
    let items = list.in_file(index).iter().filter_map(|item| {
        let change = match item.topic {
            Topic::Change(index) => Some(index),
            Topic::File => None,
            Topic::Group(_) => return None,
        };
        Some(Item {
            id: item.id.clone(),
            seen: list.is_seen(item),
            change,
            message: list.message(item),
            target: list.target(item)?,
        })
    });
    let items: Vec<_> = items.collect();
    let (side, start) = files::start(analysis, index);
    let painted = analysis.diff().files[index].spans[side].iter().find(|it| it.change.is_some());
    let painted = painted.map(|span| Place { file: index, range: span.range.clone() });
    let first = match items.iter().find(|item| !item.seen).or(items.first()) {
        Some(item) => item.target.clone(),
        None => analysis.target(side, painted.as_ref().unwrap_or(&start))?,
    };
    Some(ListedFile {
        old_uri: uri(Side::Old),
        new_uri: uri(Side::New),
        status: files::status(files::file(analysis, index)),
        message: files::message(analysis, index).as_deref().map(inert::plain),
        target: analysis.target(side, &start)?,
        path: inert::plain(&analysis.path(index).to_string_lossy()),
        conflicted: !files::markers(analysis, index).is_empty(),
        items,
        first,
    })
}

pub(in crate::lsp) fn repository(
    uri: Uri,
    error: Option<&str>,
    list: &Checklist,
    clones: &CloneReport,
    risks: &[Risk],
) -> Repository {
    let analysis = list.analysis;
    let changes = analysis.diff().changes.iter().zip(&list.reading.is_folded);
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
    let risks = risks.iter().filter_map(|risk| {
        let related = risk.related().into_iter().chain(&risk.also);
        Some(Finding {
            kind: risk.kind.name(),
            message: inert::plain(&wording::risk(risk)),
            target: analysis.target_of(&risk.location)?,
            related: related.filter_map(|location| analysis.target_of(location)).collect(),
        })
    });
    Repository {
        uri,
        risks: risks.collect(),
        base: analysis.base.clone(),
        stamp: super::actions::stamp(analysis),
        error: error.map(inert::notice),
        files: list.files.iter().filter_map(|&file| listed_file(list, file)).collect(),
        changes: changes
            .map(|(it, &folded)| ListedChange { change: change(analysis, it), folded })
            .collect(),
        refactorings: refactorings.collect(),
        findings: findings.collect(),
        groups: groups(list),
        read_only: analysis.is_read_only(),
        pending: false,
        left: list.left().count(),
        total: list.items.len(),
    }
}
