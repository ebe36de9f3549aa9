//! `treelens distance`: the exact tree edit distance of two files.

use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum, ValueHint};
use serde::Serialize;

use super::labelled;
use super::language::LanguageFlag;
use super::output::OutputFlags;
use super::prices::Prices;
use super::progress::Progress;
use super::{Failure, Outcome, Status};
use crate::diff::{ChangeKind, Side, Sides};
use crate::mhdiff;
use crate::report::json;
use crate::report::terminal::{Ink, Screen};
use crate::report::wording::quoted;
use crate::search::{Labelled, is_bracket_file};
use crate::syntax::ColumnUnit;
use crate::ted::{self, Limits};
use crate::tree::{Labels, NodeId};
use crate::workspace::Settings;

const EXAMPLES: &str = "\
Examples:
  treelens distance old.py new.py
  treelens distance a.tree b.tree --mapping
  treelens distance a.tree b.tree --costs insert=2,delete=2 --algorithm rted --format json
  treelens distance big-old.json big-new.json --max 50";

/// Print the exact tree edit distance of two files
///
/// It is the least cost of turning one tree into the other by inserting, deleting and relabelling
/// nodes. A source file is its syntax tree, with tokens labelled by their text. A .tree file holds a
/// forest in bracket notation, such as {a{b}{c}}{d}.
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The old source file or .tree file; - is standard input
    #[arg(value_name = "A", value_hint = ValueHint::FilePath)]
    old: PathBuf,

    /// The new source file or .tree file; - is standard input
    #[arg(value_name = "B", value_hint = ValueHint::FilePath)]
    new: PathBuf,

    /// How to compute it
    #[arg(short, long, default_value = "auto")]
    algorithm: Algorithm,

    /// Only say that the distance is more than K if it is, which can save most of the work
    #[arg(long, value_name = "K")]
    max: Option<u64>,

    /// The cost of each edit, as INSERT,DELETE,RELABEL or by name, as in relabel=2 [default: 1,1,1]
    ///
    /// Costs are whole numbers from 0. For mh-diff, move, copy and glue can be named too.
    #[arg(long)]
    costs: Option<Prices>,

    /// Also list which old node becomes which new one
    #[arg(long)]
    mapping: bool,

    /// Refuse a pair whose tables would take more than this many GiB
    #[arg(long, value_name = "GIB", default_value_t = 2, value_parser = clap::value_parser!(u64).range(1..=16))]
    memory: u64,

    /// How to show the result
    #[arg(short, long, default_value = "auto")]
    format: Format,

    #[command(flatten)]
    language: LanguageFlag,

    #[command(flatten)]
    output: OutputFlags,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
enum Algorithm {
    /// Bounded while that is the cheaper, then RTED
    Auto,
    /// The best path for each pair of subtrees
    Rted,
    /// Left paths, after Zhang and Shasha
    ZhangLeft,
    /// Right paths
    ZhangRight,
    /// Heavy paths in the old tree
    Klein,
    /// Heavy paths in the larger subtree
    Demaine,
    /// Nearly linear time for trees that differ little
    Bounded,
    /// Also moves, copies and glues subtrees; a heuristic, so the cost may not be the least
    MhDiff,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Format {
    /// The number, and with --mapping one line for each node
    Auto,
    /// One document for programs
    Json,
}

#[derive(Serialize)]
struct Answer {
    distance: Option<u64>,
    algorithm: Algorithm,
    subproblems: u64,
    #[serde(skip)]
    pairs: Vec<(NodeId, NodeId)>,
}

pub(super) fn run(arguments: Arguments) -> Outcome {
    let settings = Settings::nearest_to_any(&[&arguments.new, Path::new(".")])?;
    let mut labels = Labels::new();
    let inputs = arguments.read(&settings, &mut labels)?;
    let progress = Progress::start("comparing");
    let answer = tracing::debug_span!("distance").in_scope(|| arguments.measure(&inputs))?;
    drop(progress);
    let listing = (arguments.mapping && answer.distance.is_some()).then_some(Listing {
        inputs: &inputs,
        labels: &labels,
        pairs: &answer.pairs,
    });
    arguments.output.write(|out| match arguments.format {
        Format::Json => write_json(out, &answer, listing),
        Format::Auto => {
            match answer.distance {
                Some(distance) => writeln!(out, "{distance}")?,
                None => writeln!(out, "more than {}", arguments.max.unwrap_or(u64::MAX))?,
            }
            listing.map_or(Ok(()), |listing| listing.write(out, arguments.output.screen(&settings)))
        }
    })?;
    Ok(Status::Success)
}

impl Arguments {
    fn read(&self, settings: &Settings, labels: &mut Labels) -> Result<Sides<Labelled>, Failure> {
        if self.old == Path::new("-") && self.new == self.old {
            return Err(Failure::InputTwice);
        }
        let read = |path| labelled::read(path, self.language.choice(), settings);
        let (old, new) = (read(&self.old)?, read(&self.new)?);
        // A pipe has no name to tell its language by, so it takes that of the other file.
        let language = old.language().or(new.language());
        let [old, new] = [old, new].map(|document| {
            let is_known = document.language().is_some() || is_bracket_file(document.path());
            Labelled::new(if is_known { document } else { document.read_as(language) }, labels)
        });
        let inputs = Sides { old: old?, new: new? };
        for document in [&inputs.old.document, &inputs.new.document] {
            document
                .notes()
                .into_iter()
                .for_each(|note| labelled::warn(&labelled::refusal(document, note)));
        }
        Ok(inputs)
    }

    fn measure(&self, inputs: &Sides<Labelled>) -> Result<Answer, Failure> {
        let (old, new, prices) =
            (&inputs.old.forest, &inputs.new.forest, self.costs.unwrap_or_default());
        let max = self.max.unwrap_or(u64::MAX);
        let algorithm = match self.algorithm {
            Algorithm::Auto => ted::Algorithm::Auto,
            Algorithm::Rted => ted::Algorithm::Rted,
            Algorithm::ZhangLeft => ted::Algorithm::ZhangLeft,
            Algorithm::ZhangRight => ted::Algorithm::ZhangRight,
            Algorithm::Klein => ted::Algorithm::Klein,
            Algorithm::Demaine => ted::Algorithm::Demaine,
            Algorithm::Bounded => ted::Algorithm::Bounded,
            algorithm @ Algorithm::MhDiff => {
                let script = mhdiff::diff(old, new, &prices)
                    .map_err(|error| Failure::Refused(error.to_string()))?;
                let (distance, subproblems) = (
                    Some(script.cost()).filter(|&cost| cost <= max),
                    old.len() as u64 * new.len() as u64,
                );
                return Ok(Answer {
                    distance,
                    algorithm,
                    subproblems,
                    pairs: script.edges().to_vec(),
                });
            }
        };
        if prices.is_for_mh_diff() {
            return Err(Failure::Refused("only mh-diff moves, copies and glues; add --algorithm mh-diff, or leave those costs out".into()));
        }
        let options =
            ted::Options::default().algorithm(algorithm).max_distance(max).mapping(self.mapping);
        let options = options.limits(Limits::default().memory(self.memory << 30));
        let found = ted::compare(old, new, &prices.edits, &options).map_err(|error| {
            Failure::Refused(format!(
                "cannot compare {} nodes with {}: {error}; {}",
                old.len(),
                new.len(),
                self.remedy()
            ))
        })?;
        let algorithm = match (self.algorithm, found.algorithm) {
            (Algorithm::Auto, ted::Algorithm::Bounded) => Algorithm::Bounded,
            (Algorithm::Auto, _) => Algorithm::Rted,
            (chosen, _) => chosen,
        };
        Ok(Answer {
            distance: found.distance,
            algorithm,
            subproblems: found.subproblems,
            pairs: found.mapping,
        })
    }

    fn remedy(&self) -> &'static str {
        match (self.algorithm, self.max) {
            (Algorithm::Auto | Algorithm::Bounded, Some(_)) => "lower --max, or raise --memory",
            (Algorithm::Auto | Algorithm::Bounded, None) => {
                "ask with --max K whether the distance is at most K, or raise --memory"
            }
            _ => "use --algorithm auto with --max K, or raise --memory",
        }
    }
}

/// A mapping, and what it takes to name its nodes.
#[derive(Clone, Copy)]
struct Listing<'a> {
    inputs: &'a Sides<Labelled>,
    labels: &'a Labels,
    pairs: &'a [(NodeId, NodeId)],
}

impl<'a> Listing<'a> {
    fn label(self, side: Side, node: NodeId) -> &'a str {
        self.labels.text(self.inputs[side].forest.label(node)).unwrap_or_default()
    }

    /// One line for each pair, then for each deleted node, then for each inserted one.
    fn write(self, out: &mut dyn Write, screen: Screen) -> io::Result<()> {
        let place = |side: Side, node| {
            let input = &self.inputs[side];
            let at = input.document.position(input.range(node).start, ColumnUnit::Character);
            format!("{}:{} {}", at.line + 1, at.column + 1, quoted(self.label(side, node)))
        };
        let mut is_paired = Sides::from_fn(|side| vec![false; self.inputs[side].forest.len()]);
        for &(old, new) in self.pairs {
            (is_paired.old[old.index()], is_paired.new[new.index()]) = (true, true);
            let (ink, verb) = match self.label(Side::Old, old) == self.label(Side::New, new) {
                true => (Ink::Faint, "keep   "),
                false => (Ink::Accent(ChangeKind::Update, Side::New), "relabel"),
            };
            let places = format!("{} → {}", place(Side::Old, old), place(Side::New, new));
            writeln!(out, "{} {}", screen.ink(ink, verb), screen.message(&places))?;
        }
        for (side, kind) in [(Side::Old, ChangeKind::Delete), (Side::New, ChangeKind::Insert)] {
            for node in
                self.inputs[side].forest.nodes().filter(|node| !is_paired[side][node.index()])
            {
                writeln!(
                    out,
                    "{}  {}",
                    screen.ink(Ink::Accent(kind, side), kind.name()),
                    screen.message(&place(side, node))
                )?;
            }
        }
        Ok(())
    }
}

fn write_json(out: &mut dyn Write, answer: &Answer, listing: Option<Listing>) -> io::Result<()> {
    #[derive(Serialize)]
    struct Body<'a> {
        #[serde(flatten)]
        answer: &'a Answer,
        #[serde(skip_serializing_if = "Option::is_none")]
        mapping: Option<Vec<Pair<'a>>>,
    }
    #[derive(Serialize)]
    struct Pair<'a> {
        old: Node<'a>,
        new: Node<'a>,
    }
    #[derive(Serialize)]
    struct Node<'a> {
        index: u32,
        label: &'a str,
        range: [usize; 2],
    }
    let mapping = listing.map(|listing| {
        let node = |side: Side, node: NodeId| {
            let Range { start, end } = listing.inputs[side].range(node);
            Node { index: node.0, label: listing.label(side, node), range: [start, end] }
        };
        listing
            .pairs
            .iter()
            .map(|&(old, new)| Pair { old: node(Side::Old, old), new: node(Side::New, new) })
            .collect()
    });
    json::write(out, &Body { answer, mapping })
}
