//! Runs the five steps over a set of files.

use std::sync::Arc;

use rayon::prelude::*;

use super::explain::{self, Explained};
use super::map::{self, Budget};
use super::matching::Pairing;
use super::{
    Cores, Diff, Engine, FileDiff, FilePair, Matching, Note, Options, Ordered, Side, Sides, Span,
    Spot, Verdict, blanks, damage, plain, reformatted, relocate, text,
};
use crate::syntax::{Document, SyntaxTree};

/// The difference between the old and the new versions of `files`.
pub(crate) fn diff(files: &[FilePair], options: &Options) -> Diff {
    let is_due = |file| !options.is_cancelled() && !options.failed.contains(&file);
    let files: Vec<_> =
        (0..).zip(files).map(|(file, it)| in_one_language(it, is_due(file))).collect();
    // Many files keep the cores busy, and then the two sides of one need not.
    let is_one_of_many = Cores::for_files(files.len()) == Cores::All;
    let parsed = each(files.iter().enumerate().collect(), |(file, documents)| {
        let has_trees =
            is_due(file) && parse(documents, is_one_of_many) && !plain::is_misread(documents);
        options.progress.inspect(|report| report());
        if has_trees { documents.clone() } else { FilePair::default() }
    });
    let mut matching = Matching::new(parsed);
    let Some((mut explained, exceeded)) = compare_trees(&mut matching, options) else {
        return Diff::default();
    };
    let is_plain = plain::withdraw(&mut explained, &matching);
    let Explained { mut changes, spans } = explained;
    let mut results = Vec::with_capacity(files.len());
    for (file, (documents, mut spans)) in files.into_iter().zip(spans).enumerate() {
        let trees = || Side::BOTH.into_iter().filter_map(|side| matching.tree(side, file as u32));
        let is_settled = is_identical(&documents) || present(&documents).any(Document::is_binary);
        // Where the parser lost its way, nobody can tell that a blank means nothing.
        let is_doubtful = !has_changes(&spans) && damage::has_spread(trees());
        let mut is_text = !is_settled && trees().next().is_none() || is_plain[file];
        if is_text || is_doubtful {
            let mut found = Vec::new();
            spans = text::compare(file, &documents, &mut found);
            spans
                .old
                .iter_mut()
                .chain(&mut spans.new)
                .for_each(|span| span.change = span.change.map(|it| it + changes.len()));
            is_text |= !found.is_empty();
            changes.extend(found.into_iter().map(|change| ((file, 0), change)));
        }
        let language = present(&documents).last().and_then(Document::language);
        let engine = if is_text || language.is_none() { Engine::Text } else { Engine::Tree };

        let (verdict, notes) =
            (verdict(&documents, has_changes(&spans)), notes(&documents, file, &exceeded, options));
        results.push(FileDiff { documents, language, verdict, engine, notes, spans });
    }
    blanks::add_changes(&mut results, &mut changes, &matching);
    let mut diff = in_reading_order(results, changes, matching);
    explain::cut_by_declaration(&mut diff);
    diff
}

/// Steps 2 to 5, and the regions that were over the budget. `None` if it was cancelled.
fn compare_trees(matching: &mut Matching, options: &Options) -> Option<(Explained, Vec<Spot>)> {
    let mut budget = Budget::new(options.work);
    let in_each_file =
        |matching: &mut Matching, budget: &mut Budget, step: fn(&mut Pairing, &mut Budget)| {
            let exceeded = each(matching.pairings(), |mut pairing| {
                let mut budget = Budget::new(options.work);
                if !options.is_cancelled() {
                    step(&mut pairing, &mut budget);
                }
                budget.exceeded
            });
            budget.exceeded.extend(exceeded.into_iter().flatten());
        };
    let stage = |span: tracing::Span| (!options.is_cancelled()).then(|| span.entered());

    let mapping = stage(tracing::debug_span!("map"))?;
    in_each_file(matching, &mut budget, |pairing, budget| {
        map::map_units(pairing, Sides { old: SyntaxTree::ROOT, new: SyntaxTree::ROOT }, budget);
    });
    map::pair_leftover_declarations(matching, &mut budget);
    drop(mapping);

    let relocating = stage(tracing::debug_span!("relocate"))?;
    let duplicates = relocate::relocate(matching, &mut budget);

    drop(relocating);

    let refining = stage(tracing::debug_span!("tokens"))?;
    in_each_file(matching, &mut budget, |pairing, budget| {
        reformatted::pair_rows(pairing);
        map::map_tokens(pairing, budget);
        reformatted::settle(pairing);
        damage::undo_misread_pairs(pairing);
    });
    for files in matching.crossings() {
        if let Some(mut pairing) = matching.pairing(files) {
            map::map_tokens(&mut pairing, &mut budget);
        }
    }
    drop(refining);

    let _explaining = stage(tracing::debug_span!("explain"))?;
    Some((explain::explain(matching, &duplicates), budget.exceeded))
}

/// Maps in parallel, but starts no threads for a single file.
fn each<T: Send, U: Send>(items: Vec<T>, work: impl Fn(T) -> U + Sync + Send) -> Vec<U> {
    match items.len() {
        0 | 1 => items.into_iter().map(work).collect(),
        _ => items.into_par_iter().map(work).collect(),
    }
}

/// Trees of two grammars have nothing in common, and a temporary file often has no telling name.
fn in_one_language(documents: &FilePair, may_parse: bool) -> FilePair {
    let language = present(documents).filter_map(Document::language).last();
    let read = |it: &Arc<Document>| {
        if it.language() == language || it.is_binary() {
            return it.clone();
        }
        let converted = Arc::new(it.read_as(language));
        if may_parse && needs_its_dialect(it, &converted) { it.clone() } else { converted }
    };
    Sides::from_fn(|side| documents[side].as_ref().map(read))
}

/// Whether it has something that the other dialect lacks, as markup in a file that was `.tsx`.
fn needs_its_dialect(document: &Document, converted: &Document) -> bool {
    let languages = document.language().zip(converted.language());
    let parses = |it: &Document| it.tree().is_some_and(|tree| !tree.is_broken());
    languages.is_some_and(|(ours, theirs)| ours.is_akin(theirs))
        && !parses(converted)
        && parses(document)
}

fn present(documents: &FilePair) -> impl Iterator<Item = &Document> {
    documents.old.iter().chain(&documents.new).map(|document| &**document)
}

pub(super) fn is_identical(documents: &FilePair) -> bool {
    matches!(documents, Sides { old: Some(old), new: Some(new) } if old.has_same_bytes(new))
}

/// Whether the file is to be compared as trees.
fn parse(documents: &FilePair, is_one_of_many: bool) -> bool {
    !is_identical(documents)
        && match documents {
            Sides { old: Some(old), new: Some(new) } if is_one_of_many => {
                Document::parse_in_turn(old, new)
            }
            Sides { old: Some(old), new: Some(new) } => Document::parse_both(old, new),
            _ if is_one_of_many => present(documents).all(Document::parse_packed),
            _ => present(documents).all(|document| document.tree().is_some()),
        }
}

fn has_changes(spans: &Sides<Vec<Span>>) -> bool {
    spans.old.iter().chain(&spans.new).any(|span| span.change.is_some())
}

fn verdict(documents: &FilePair, has_changes: bool) -> Verdict {
    match present(documents).count() {
        _ if is_identical(documents) => Verdict::Identical,
        _ if present(documents).any(Document::is_binary) => Verdict::Binary,
        2 if !has_changes => Verdict::Formatting,
        _ => Verdict::Changed,
    }
}

fn notes(documents: &FilePair, file: usize, exceeded: &[Spot], options: &Options) -> Vec<Note> {
    let Sides { old, new } = Sides::from_fn(|side| documents[side].as_ref().map(|it| it.notes()));
    let of = |only, notes: Vec<_>| notes.into_iter().map(move |note| Note::Reading { only, note });
    let mut notes: Vec<_> = match (old, new) {
        (Some(old), Some(new)) if old != new => {
            of(Some(Side::Old), old).chain(of(Some(Side::New), new)).collect()
        }
        (old, new) => of(None, new.or(old).unwrap_or_default()).collect(),
    };
    notes.extend(options.failed.contains(&file).then_some(Note::Failed));
    let first = exceeded.iter().filter(|spot| spot.file as usize == file).min();
    if let Some((spot, document)) = first.zip(documents.new.as_ref()) {
        let line = document.tree().map_or(0, |tree| document.line_of(tree.range(spot.node).start));
        notes.push(Note::OverBudget { line, work: options.work });
    }
    notes
}

fn in_reading_order(mut files: Vec<FileDiff>, changes: Vec<Ordered>, matching: Matching) -> Diff {
    let mut numbered: Vec<_> = changes.into_iter().enumerate().collect();
    numbered.sort_by_key(|(_, (order, _))| *order);
    let mut new_index = vec![0; numbered.len()];
    numbered.iter().enumerate().for_each(|(new, (old, _))| new_index[*old] = new);
    let mut changes: Vec<_> = numbered.into_iter().map(|(_, (_, change))| change).collect();
    let spans =
        files.iter_mut().flat_map(|file| file.spans.old.iter_mut().chain(&mut file.spans.new));
    for index in spans
        .map(|span| &mut span.change)
        .chain(changes.iter_mut().map(|change| &mut change.within))
    {
        *index = index.map(|it| new_index[it]);
    }
    Diff { files, changes, matching }
}
