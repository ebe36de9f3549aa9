//! Parses one whole text, from scratch or from another version of it.

use std::borrow::Cow;
use std::ops::{Deref, Range};
use std::sync::Arc;

use tree_sitter::Tree;

use super::disguise::Disguise;
use super::edits::{History, Stretch, Version, damage};
use super::guard::{self, Job, Pulse};
use super::lower::{Reuse, lower};
use super::parser::{Parser, deadline, has_only_returns};
use super::{Language, MARKS, Roles, SyntaxTree, formats};

/// The parser's steps for typing that leaves a quote open. They are enough for a small file. In a
/// large one it would read all the rest inside out, only to have that tree thrown away.
const STEPS_FOR_OPEN_QUOTE: u64 = 3000;

/// What a parse starts from.
pub(super) enum Start {
    Scratch,
    /// The buffer's earlier versions.
    Edit(History),
    /// From scratch, but the history still mends half-typed code.
    Review(History),
    /// The other side of a diff. The tree is always that of a parse from scratch.
    Twin(Version),
}

pub(super) struct Request {
    pub language: &'static Language,
    pub text: Arc<String>,
    pub start: Start,
    pub keep_history: bool,
    pub steps_per_byte: u64,
    pub pulse: Arc<Pulse>,
}

#[derive(Debug)]
pub(super) struct Parsed {
    pub tree: Arc<SyntaxTree>,
    pub history: Option<History>,
}

/// A request that is being worked on.
struct Task<'a> {
    request: &'a Request,
    disguise: Arc<Disguise>,
    /// The text that the parser reads.
    shown: Cow<'a, str>,
}

impl Deref for Task<'_> {
    type Target = Request;

    fn deref(&self) -> &Request {
        self.request
    }
}

impl Request {
    fn parser(&self) -> Parser<'_> {
        let steps = self.steps_per_byte.saturating_mul(self.text.len() as u64 + 20_000);
        Parser { language: self.language, pulse: &self.pulse, steps, stops_at_error: false }
    }
}

/// Parses the texts side by side. An answer is `None` when its budget ran out.
pub(super) fn parse<const N: usize>(requests: [Request; N]) -> [Option<Parsed>; N] {
    let languages = requests.each_ref().map(|request| request.language);
    let jobs = requests.map(|request| Job {
        pulse: request.pulse.clone(),
        deadline: deadline(request.parser().steps),
        threads: 1,
        work: move |answer: &dyn Fn(_)| parse_one(&request, answer),
    });
    // The rules are needed for lowering, so they can be read while the parser runs.
    let read_rules = || languages.into_iter().for_each(|language| _ = language.rules());
    guard::run(jobs, read_rules).map(Option::flatten)
}

fn parse_one(request: &Request, answer: &dyn Fn(Option<Parsed>)) {
    if let Some(format) = request.language.format() {
        let tree = formats::read(request.parser(), &request.text, format);
        return answer(tree.map(|tree| Parsed { tree: Arc::new(tree), history: None }));
    }
    let disguise = Arc::new(Disguise::of(&request.text, request.language));
    let request = &Task { request, shown: disguise.applied(&request.text), disguise };
    let is_usable = |earlier: &Version| {
        !has_only_returns(&request.text) && !has_only_returns(earlier.lowered.source())
    };
    let (tree, reuse) = match &request.start {
        Start::Edit(history) | Start::Review(history) if is_usable(&history.last) => {
            return answer(parse_again(request, history));
        }
        Start::Twin(twin) if is_usable(twin) => parse_twin(request, twin).unzip(),
        _ => (None, None),
    };
    // The parser's trees are freed after the answer has gone.
    let tree = tree.or_else(|| request.parser().run(&request.shown, None));
    let tree = tree.map(|tree| with_last_line_break(request, &tree).unwrap_or(tree));
    answer(tree.as_ref().map(|tree| finish(request, tree, reuse, None)));
}

fn reparsed(edited: &Tree, tree: &Tree) -> Vec<Range<usize>> {
    edited.changed_ranges(tree).map(|range| range.start_byte..range.end_byte).collect()
}

/// `None` if there is an error on either side, since recovery depends on what is reused.
fn parse_twin<'a>(request: &Task, twin: &'a Version) -> Option<(Tree, Reuse<'a>)> {
    let (mut edited, stretches) =
        (!twin.lowered.is_broken()).then(|| twin.edited_by_lines(&request.text))??;
    let mut disturbed = twin.redisguised(&mut edited, &stretches, &request.text, &request.disguise);
    let tree = request.parser().run_strictly(&request.shown, Some(&edited))?;
    disturbed.extend(reparsed(&edited, &tree));
    let reuse = Reuse::new(&twin.lowered, &request.text, &stretches, &disturbed);
    Some((tree, reuse))
}

/// Parses an edited buffer. An unclosed bracket or quote can change the reading of all that follows
/// it, so where typing breaks more than its own lines, the last sound tree stays and holds the
/// typed text as loose words.
fn parse_again(request: &Task, history: &History) -> Option<Parsed> {
    let (text, (sound, sound_damage)) = (request.text.as_str(), &history.sound);
    let typed = Some(Stretch::between(sound.lowered.source(), text)).filter(|it| it.is_typing());
    let earlier = if typed.is_some() { sound } else { &history.last };
    let stretch = typed.unwrap_or_else(|| Stretch::between(earlier.lowered.source(), text));
    let (mut edited, lines) = (earlier.edited(stretch, text), stretch.surroundings(text));
    let redisguised = earlier.redisguised(&mut edited, &[stretch], text, &request.disguise);

    let is_edit = matches!(request.start, Start::Edit(_));
    // Recovery can take longer than parsing the whole file, so it waits for a pause in the typing.
    let stops_at_error = is_edit && typed.is_some() && *sound_damage == 0;
    let mut parser = Parser { stops_at_error, ..request.parser() };
    if is_edit && typed.is_some() && leaves_a_quote_open(earlier, stretch, text) {
        parser.steps = parser.steps.min(STEPS_FOR_OPEN_QUOTE);
    }
    let tree = parser.run(&request.shown, is_edit.then_some(&edited));
    let reparsed = tree.as_ref().map(|tree| reparsed(&edited, tree)).unwrap_or_default();
    let spreads = reparsed.iter().any(|range| range.start < lines.start || lines.end < range.end);
    if typed.is_some() && tree.as_ref().is_none_or(|tree| spreads && damage(tree) > *sound_damage) {
        let mut reuse = Reuse::new(&sound.lowered, text, &[stretch], &[]);
        reuse.stands_in_for = typed;
        let history = Some(History { last: sound.clone(), ..history.clone() });
        return Some(Parsed { tree: lowered(request, &sound.parsed, Some(reuse)), history });
    }
    let disturbed = [reparsed, redisguised].concat();
    let reuse = is_edit.then(|| Reuse::new(&earlier.lowered, text, &[stretch], &disturbed));
    Some(finish(request, &tree?, reuse, Some(history)))
}

fn leaves_a_quote_open(earlier: &Version, stretch: Stretch, text: &str) -> bool {
    let (tree, replaced) = (&earlier.lowered, stretch.start..stretch.old_end);
    let around = tree.covering(replaced.start.saturating_sub(1)..replaced.end);
    !tree.is(around, Roles::COMMENT)
        && MARKS.is_lopsided(&tree.source()[replaced], &text[stretch.start..stretch.new_end])
}

fn lowered(request: &Task, tree: &Tree, reuse: Option<Reuse>) -> Arc<SyntaxTree> {
    let nodes = lower(tree, &request.text, request.parser(), &request.disguise, reuse);
    Arc::new(SyntaxTree::new(request.language, request.text.clone(), nodes))
}

fn finish(
    request: &Task,
    parsed: &Tree,
    reuse: Option<Reuse>,
    history: Option<&History>,
) -> Parsed {
    let tree = lowered(request, parsed, reuse);
    let history = request.keep_history.then(|| {
        let (last, damage) = (
            Version {
                parsed: parsed.clone(),
                lowered: tree.clone(),
                disguise: request.disguise.clone(),
            },
            damage(parsed),
        );
        let sounder =
            history.map(|history| &history.sound).filter(|(_, earlier)| *earlier < damage);
        History { sound: sounder.cloned().unwrap_or_else(|| (last.clone(), damage)), last }
    });
    Parsed { tree, history }
}

/// Some grammars need a line break after the last statement, and then its lack is no error. A tree
/// that later edits will start from must be that of the very text.
fn with_last_line_break(request: &Task, tree: &Tree) -> Option<Tree> {
    let root = tree.root_node();
    let is_at_end = || {
        root.children(&mut root.walk()).skip_while(|child| !child.has_error()).count() <= 1
            && !root.is_error()
    };
    if !root.has_error()
        || request.text.ends_with(['\n', '\r'])
        || request.keep_history
        || !is_at_end()
    {
        return None;
    }
    request.parser().run_strictly(&format!("{}\n", request.shown), None)
}
