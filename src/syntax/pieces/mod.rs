//! Parses two versions of a file piece by piece: what both have only once, and on several cores.
//!
//! Declarations are taken out of each text, and the rest is parsed to learn which block each was in.
//! Each is then parsed between the head and the tail of that block. Any error ends the attempt, since
//! recovery depends on all the text around. So the trees are those that the whole texts would give.

mod cuts;
mod reader;
mod skeleton;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::reader::Reader;
use self::skeleton::Skeleton;
use super::SyntaxTree;
use super::guard::{self, Job, Pulse};
use super::parse::{Parsed, Request};
use super::parser::deadline;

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
        answer(read_both(reader, &texts));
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

fn read_both(reader: Reader, texts: &[Arc<String>; 2]) -> Option<[SyntaxTree; 2]> {
    let skeleton = |text: &str| {
        let pieces = cuts::pieces(text, &reader.language.rules().traits.openers);
        // An error would have it parsed again, which only a real saving makes up for.
        let is_worthwhile = 4 * pieces.iter().map(Range::len).sum::<usize>() >= text.len();
        is_worthwhile.then(|| Skeleton::read(reader, text, pieces))?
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
    let pieces = distinct.par_iter().with_max_len(4).map(|&setting| reader.read_piece(setting));
    let pieces: Vec<_> = pieces.collect::<Option<_>>()?;

    let whole = |side: usize| {
        let pieces: Vec<_> = wanted[side].iter().map(|&number| &pieces[number][..]).collect();
        let nodes = skeletons[side].fill(&pieces);
        let tree = SyntaxTree::new(reader.language, texts[side].clone(), nodes);
        // Every diff needs them, and here the two sides have a thread each.
        tree.declarations();
        tree
    };
    Some(rayon::join(|| whole(0), || whole(1)).into())
}
