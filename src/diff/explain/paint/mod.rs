//! Turns the lanes into changes and spans.

mod distant;
mod edits;
mod painter;
mod walk;

pub(in crate::diff) use painter::Explained;

use self::painter::Painter;
use super::lanes::Lane;
use crate::diff::relocate::Duplicate;
use crate::diff::{Detail, Matching, Place, Side, Sides, Span};
use crate::syntax::SyntaxTree;

pub(super) fn paint(
    matching: &Matching,
    lanes: &[Lane],
    duplicates: &Sides<Vec<Duplicate>>,
) -> Explained {
    let mut painter = Painter::new(matching, lanes);
    painter.add_moves();
    painter.add_renames();
    for side in Side::BOTH {
        painter.add_duplicates(side, &duplicates[side]);
        painter
            .holes
            .iter_mut()
            .for_each(|holes| holes[side].sort_unstable_by_key(|hole| hole.range.start));
    }
    (0..lanes.len()).filter(|&at| lanes[at].is_shown).for_each(|at| painter.walk(at));
    let mut painted = painter.painted;
    for (file, spans) in (0..).zip(&mut painted.spans) {
        for side in Side::BOTH {
            join(&mut spans[side], matching.tree(side, file).map_or("", SyntaxTree::source));
        }
    }
    collect_pieces(&mut painted);
    painted
}

/// Tells each change of whole tokens its pieces, now that they are joined.
fn collect_pieces(Explained { changes, spans }: &mut Explained) {
    for (file, spans) in spans.iter().enumerate() {
        for side in Side::BOTH {
            for (index, span) in spans[side].iter().filter_map(|it| Some((it.change?, it))) {
                let (_, change) = &mut changes[index];
                if change.detail == Detail::Tokens {
                    change.pieces[side].push(Place { file, range: span.range.clone() });
                }
            }
        }
    }
}

/// Sorts spans, and joins those of one change that have only blanks between them.
fn join(spans: &mut Vec<Span>, text: &str) {
    spans.sort_unstable_by_key(|span| span.range.start);
    spans.dedup_by(|next, last| {
        let between = text.get(last.range.end..next.range.start).unwrap_or("");
        let joins = next.change == last.change
            && (between.is_empty() || next.change.is_some() && between.trim_ascii().is_empty());
        if joins {
            last.range.end = next.range.end;
        }
        joins
    });
}
