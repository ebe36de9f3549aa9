//! The one place that decides that a name was renamed.
//!
//! [`find`] folds the updates of a declared name and of its uses into one rename, which is a change.
//! Where the diff paired no names, others bring their candidates to [`functions`], [`locals`] and
//! [`copies`].
//!
//! ```text
//! before   def tally(rows): …    after   def count(rows): …     one rename, in three places
//!          tally(a) + tally(b)           count(a) + count(b)
//! ```

pub(crate) mod copies;
mod drafts;
pub(crate) mod functions;
pub(crate) mod locals;
mod replaced;
mod thresholds;
mod token;
mod types;
mod verdict;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use self::drafts::Drafts;
pub(crate) use self::drafts::subject;
pub(crate) use self::replaced::alteration;
pub(crate) use self::token::is_used_alike;
use self::token::{Token, Update};
pub(crate) use self::types::Types;
use self::verdict::{is_rename, is_replaced_field};
use super::{Matching, Rename, Side, Sides, Spot};
use crate::syntax::{MARKS, Roles, Subject, words};

/// The renames among `updates`, which are all the pairs of tokens whose texts differ.
pub(super) fn find(matching: &Matching, updates: &[Sides<Spot>]) -> Vec<Rename> {
    let token = |side, spot: Spot| Some(Token { tree: matching.tree(side, spot.file)?, spot });
    let updates = updates.iter().filter_map(|pair| {
        Some(Sides { old: token(Side::Old, pair.old)?, new: token(Side::New, pair.new)? })
    });
    let is_misread = |it: &Token| it.tree.is_misread(it.tree.range(it.spot.node));
    let updates = updates.filter(|update| !is_misread(&update.old) && !is_misread(&update.new));
    let (names, texts): (Vec<_>, Vec<_>) = updates
        .partition(|update| update.old.is(Roles::IDENTIFIER) && update.new.is(Roles::IDENTIFIER));

    // Types sort first, so that a constructor finds the rename of its class.
    let mut by_symbols = BTreeMap::<_, Vec<Update>>::new();
    let mut unresolved = Vec::new();
    for update in names {
        let (Some(old), Some(new)) = (update.old.symbol(), update.new.symbol()) else {
            unresolved.push(update);
            continue;
        };
        let files = (update.new.spot.file, update.old.spot.file);
        by_symbols
            .entry((new.subject != Subject::Type, files, new.name, old.name))
            .or_default()
            .push(update);
    }
    let names_of = |update: Update<'_>| update.map(|it| it.tree.hash(it.spot.node));
    let mut members = FxHashMap::<_, Vec<Update>>::default();
    unresolved.iter().for_each(|&it| members.entry(names_of(it)).or_default().push(it));
    let mut drafts = Drafts::default();
    for group in by_symbols.into_values() {
        let elsewhere = members.get(&names_of(group[0])).map_or(&[][..], Vec::as_slice);
        match group.iter().position(|update| update.old.binds() && update.new.binds()) {
            Some(declared) if is_rename(matching, group[declared], &group, elsewhere) => {
                drafts.add(group, declared)
            }
            // A subclass may assign a field that its base declares.
            _ => unresolved
                .extend(group.into_iter().filter(|&update| is_replaced_field(matching, update))),
        }
    }
    for update in unresolved {
        drafts.attach(update, Sides::from_fn(|side| update[side].text()));
    }
    for update in texts {
        if let Some(names) = embedded_names(update) {
            drafts.attach(update, names);
        }
    }
    drafts.finish()
}

/// The one name that differs in a format string or in the unparsed body of a macro, if that is all.
fn embedded_names<'m>(update: Update<'m>) -> Option<Sides<&'m str>> {
    let Token { tree, spot } = update.new;
    let is_format = update.new.is(Roles::STRING) && tree.is(tree.parent(spot.node)?, Roles::TOKENS);
    if !is_format && !update.new.is(Roles::TOKENS) {
        return None;
    }
    let Sides { old, new } = Sides::from_fn(|side| update[side].text());
    let (mut old_words, mut names) = (words(old, 0..old.len()), None);
    for word in words(new, 0..new.len()) {
        let pair = Sides { old: &old[old_words.next()?], new: &new[word.clone()] };
        if pair.old != pair.new {
            let is_name = !is_format || MARKS.is_format_name(&new[..word.start], &new[word.end..]);
            if !is_name || *names.get_or_insert(pair) != pair {
                return None;
            }
        }
    }
    names.filter(|_| old_words.next().is_none())
}
