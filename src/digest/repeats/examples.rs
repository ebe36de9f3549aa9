//! Chooses the place that stands for a repeated edit. A view shows its whole lines, so they should
//! hold no other edit.
//!
//! ```text
//! pattern   `old.$a` → `new.$a`
//! poor      old.size(a)  →  new.size(b, c)
//! good      old.size(a)  →  new.size(a)
//! ```

use crate::diff::{Diff, Place, Side};
use crate::digest::model::{Digest, Instance, Summary};

pub(in crate::digest) fn choose_examples(diff: &Diff, digest: &mut Digest) {
    for group in &mut digest.groups {
        let Summary::Repeat(repeat) = &mut group.summary else { continue };
        let is_alone = |it: &Instance| {
            Side::BOTH.into_iter().all(|side| is_alone_on_its_lines(diff, side, &it.places[side]))
        };
        let alone = repeat.instances.iter().enumerate().filter(|(_, it)| is_alone(it));
        if let Some((index, _)) = alone.min_by_key(|(_, it)| it.length()) {
            repeat.example = index;
        }
    }
}

fn is_alone_on_its_lines(diff: &Diff, side: Side, place: &Place) -> bool {
    let Some(document) = diff.document(side, place.file) else { return true };
    let (spans, own) = (&diff.files[place.file].spans[side], &place.range);
    let start = document.line(document.line_of(own.start)).start;
    let end = document.line(document.line_of(own.end)).end;
    let before = spans[..spans.partition_point(|it| it.range.end <= own.start)].last();
    let after = spans.get(spans.partition_point(|it| it.range.start < own.end));
    before.is_none_or(|it| it.range.end <= start) && after.is_none_or(|it| it.range.start >= end)
}
