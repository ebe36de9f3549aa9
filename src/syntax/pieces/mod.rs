//! Parses two versions of a file piece by piece: what both have only once, and on several cores.
//!
//! Declarations are taken out of each text, and the rest is parsed to learn which block each was in.
//! Each is then parsed between the head and the tail of that block. Any error ends the attempt, since
//! recovery depends on all the text around. So the trees are those that the whole texts would give.

mod cuts;
mod skeleton;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::skeleton::Skeleton;
use super::guard::{self, Job, Pulse};
use super::lower::lower;
use super::parse::{Parsed, Request};
use super::parser::{Parser, deadline};
use super::tree::Node;
use super::{Language, Roles, SyntaxTree, trim_blanks};

/// With fewer bytes than this in both versions, cutting gains nothing.
const LEAST_BYTES: usize = 12_000;
/// A thread is worth starting for this many bytes.
const BYTES_PER_THREAD: usize = 32 << 10;

/// The trees of two versions in one language; `None` if they have to be parsed whole.
pub(super) fn parse(requests: &[Request; 2]) -> Option<[Option<Parsed>; 2]> {
    // The next edit of a buffer needs the parser's own tree of the whole.
    if requests.iter().any(|request| request.keep_history) {
        return None;
    }
    let Request { language, steps_per_byte, .. } = requests[0];
    let texts = requests.each_ref().map(|request| request.text.clone());
    let bytes = texts[0].len() + texts[1].len();
    if bytes < LEAST_BYTES {
        return None;
    }
    let pulse = Arc::<Pulse>::default();
    let own_pulse = pulse.clone();
    let work = move |answer: &dyn Fn(_)| {
        let reader = Reader { language, pulse: &own_pulse, steps_per_byte };
        answer(reader.read_both(&texts));
    };
    let deadline = deadline(steps_per_byte.saturating_mul(bytes as u64 / 2));
    let job = Job { work, pulse, deadline, threads: threads_for(bytes) };
    let [trees] = guard::run([job], || _ = language.rules());
    Some(trees??.map(|tree| Some(Parsed { tree: Arc::new(tree), history: None })))
}

fn threads_for(bytes: usize) -> usize {
    match bytes / BYTES_PER_THREAD {
        ..=2 => 2,
        wanted => wanted.min(std::thread::available_parallelism().map_or(2, usize::from)),
    }
}

/// A piece with all that its nodes depend on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Setting<'a> {
    head: &'a str,
    piece: &'a str,
    tail: &'a str,
    /// The kind and the roles of the node that it is in.
    block: (u16, Roles),
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    language: &'static Language,
    pulse: &'a Pulse,
    steps_per_byte: u64,
}

impl Reader<'_> {
    fn read_both(self, texts: &[Arc<String>; 2]) -> Option<[SyntaxTree; 2]> {
        let skeleton = |text: &str| {
            let pieces = cuts::pieces(text, &self.language.rules().traits.openers);
            // An error would have it parsed again, which only a real saving makes up for.
            let is_worthwhile = 4 * pieces.iter().map(Range::len).sum::<usize>() >= text.len();
            is_worthwhile.then(|| Skeleton::read(self, text, pieces))?
        };
        let (old, new) = rayon::join(|| skeleton(&texts[0]), || skeleton(&texts[1]));
        let skeletons = [old?, new?];

        let (mut distinct, mut numbers) = (Vec::new(), FxHashMap::default());
        let mut number = |setting| {
            *numbers.entry(setting).or_insert_with(|| {
                distinct.push(setting);
                distinct.len() - 1
            })
        };
        let wanted: [Vec<_>; 2] =
            [0, 1].map(|side| skeletons[side].settings(&texts[side]).map(&mut number).collect());
        let pieces = distinct.par_iter().with_max_len(4).map(|&setting| self.read_piece(setting));
        let pieces: Vec<_> = pieces.collect::<Option<_>>()?;

        let whole = |side: usize| {
            let pieces: Vec<_> = wanted[side].iter().map(|&number| &pieces[number][..]).collect();
            let nodes = skeletons[side].fill(&pieces);
            let tree = SyntaxTree::new(self.language, texts[side].clone(), nodes);
            // Every diff needs them, and here the two sides have a thread each.
            tree.declarations();
            tree
        };
        Some(rayon::join(|| whole(0), || whole(1)).into())
    }

    /// `None` if the text has an error.
    fn read(self, text: String) -> Option<SyntaxTree> {
        let Self { language, pulse, steps_per_byte } = self;
        let steps = steps_per_byte.saturating_mul(text.len() as u64);
        let parsed =
            Parser { language, pulse, steps, stops_at_error: true }.run_strictly(&text, None)?;
        let nodes = lower(&parsed, &text, language.rules(), None);
        Some(SyntaxTree::new(language, Arc::new(text), nodes))
    }

    /// The nodes of a piece, with offsets from its start; `None` unless they are whole members.
    fn read_piece(self, Setting { head, piece, tail, block }: Setting) -> Option<Vec<Node>> {
        let tree = self.read([head, "\n\n", piece, tail, "\n"].concat())?;
        let offset = head.len() + 2;
        let bytes = trim_blanks(tree.source(), offset..offset + piece.len());
        let token = tree.leaves_in(bytes.clone()).next()?;
        let parent =
            tree.ancestors(token).filter(|&it| (tree.kind(it), tree.roles(it)) == block).last()?;
        let members = tree.children(parent).filter(|&it| bytes.contains(&tree.range(it).start));
        let (first, last) = (members.clone().next()?, members.clone().last()?);
        // An attribute at the end belongs to what follows the piece.
        let code = members.filter(|&it| !tree.is(it, Roles::COMMENT)).last();
        let is_whole = (tree.range(first).start..tree.range(last).end) == bytes
            && code.is_none_or(|code| !tree.is(code, Roles::ATTRIBUTE));
        let nodes = &tree.nodes[first.index()..tree.after(last).index()];
        is_whole.then(|| {
            nodes.iter().map(|node| node.shifted((offset as u32).wrapping_neg())).collect()
        })
    }
}
