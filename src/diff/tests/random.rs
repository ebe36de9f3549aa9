//! Random edits of real source files must keep every promise.

use fastrand::Rng;

use super::{checked, pair, rendered};
use crate::diff::{Diff, Options, Side, Verdict};
use crate::syntax::{solid_len, words};

const PYTHON: &str = r#""""Schedules jobs."""
import heapq
from time import monotonic as now


class Queue:
    """Jobs, soonest first.

    A job that fails is tried again.
    """

    def __init__(self, retries=3):
        self.heap, self.retries = [], retries

    @property
    def is_empty(self):
        return not self.heap

    def push(self, job, delay=0.0):
        # Equal times keep their order.
        heapq.heappush(self.heap, (now() + delay, len(self.heap), job))

    def run(self, log):
        while self.heap:
            due, _, job = heapq.heappop(self.heap)
            for attempt in range(self.retries):
                try:
                    job(attempt=attempt, late=max(0, now() - due))
                    break
                except OSError as error:
                    log(f"try {attempt:>2} of {job.__name__} failed: {error}")
            else:
                log("gave up", job, sep=", ")


def main(jobs):
    queue = Queue(retries=5)
    for index, job in enumerate(sorted(jobs, key=lambda job: job.rank)):
        queue.push(job, delay=index * 0.5)
    queue.run(print)
"#;

const RUST: &str = r#"//! A queue of jobs.
use std::collections::VecDeque;

/// Jobs, oldest first.
#[derive(Debug, Default)]
pub struct Queue<T> {
    jobs: VecDeque<(T, u32)>,
    retries: u32,
}

impl<T: Fn(u32) -> Result<(), String>> Queue<T> {
    pub fn push(&mut self, job: T) {
        // A new job has not been tried.
        self.jobs.push_back((job, 0));
    }

    pub fn run(&mut self, log: &mut Vec<String>) -> usize {
        let mut done = 0;
        while let Some((job, tries)) = self.jobs.pop_front() {
            match job(tries) {
                Ok(()) => done += 1,
                Err(why) if tries < self.retries => {
                    log.push(format!("try {tries} failed: {why}"));
                    self.jobs.push_back((job, tries + 1));
                }
                Err(_) => log.push("gave up".to_owned()),
            }
        }
        done
    }
}

fn longest(lines: &[String]) -> Option<usize> {
    let lengths = lines.iter().filter(|line| !line.starts_with('#')).map(|line| line.len());
    lengths.max()
}
"#;

const SOURCES: [(&str, &str); 3] = [("a.py", PYTHON), ("a.rs", RUST), ("a.txt", PYTHON)];

fn edit(text: &str, random: &mut Rng) -> String {
    let by_line = random.u8(..3) > 0;
    let mut parts: Vec<String> = match by_line {
        true => text.split_inclusive('\n').map(Into::into).collect(),
        false => words(text, 0..text.len()).map(|word| text[word].into()).collect(),
    };
    if parts.is_empty() {
        return text.into();
    }
    let start = random.usize(..parts.len());
    let run = start..parts.len().min(start + random.usize(1..8));
    let taken = parts[run.clone()].to_vec();
    match random.u8(..5) {
        0 => drop(parts.drain(run)),
        1 if by_line => parts[run].iter_mut().for_each(|line| line.insert_str(0, "    ")),
        1 | 2 => {
            let word = parts[start].clone();
            return text
                .replace(&word, &parts[random.usize(..parts.len())])
                .chars()
                .take(8000)
                .collect();
        }
        choice => {
            if choice == 3 {
                parts.drain(run);
            }
            let at = random.usize(..=parts.len());
            parts.splice(at..at, taken);
        }
    }
    parts.concat()
}

fn edited(text: &str, random: &mut Rng) -> String {
    (0..random.usize(1..5)).fold(text.to_owned(), |text, _| edit(&text, random))
}

fn rounds() -> u64 {
    std::env::var("TREELENS_TEST_ROUNDS").ok().and_then(|it| it.parse().ok()).unwrap_or(60)
}

#[test]
fn random_edits_keep_the_promises() {
    for seed in 0..rounds() {
        let random = &mut Rng::with_seed(seed);
        for (path, source) in SOURCES {
            let old = if seed % 4 == 0 { edited(source, random) } else { source.to_owned() };
            let new = edited(&old, random);
            let work = if seed % 5 == 0 { 200 } else { Options::default().work };
            let diff = checked(&[pair(path, &old, &new)], &Options { work, ..Options::default() });
            let letters =
                |text: &str| text.chars().filter(|it| it.is_alphanumeric()).collect::<String>();
            assert!(
                letters(&old) == letters(&new) || diff.files[0].verdict == Verdict::Changed,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn code_shuffled_between_files_keeps_the_promises_on_any_number_of_threads() {
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    for seed in 0..rounds() / 3 {
        let random = &mut Rng::with_seed(seed);
        let (path, source) = SOURCES[seed as usize % 2];
        let blocks: Vec<_> = source.split_inclusive("\n\n").collect();
        let deal = |random: &mut Rng| {
            let mut files = [String::new(), String::new(), String::new()];
            blocks.iter().for_each(|block| files[random.usize(..3)] += block);
            files
        };
        let (old, new) = (deal(random), deal(random).map(|text| edit(&text, random)));
        let files: Vec<_> = old.iter().zip(&new).map(|(old, new)| pair(path, old, new)).collect();
        let run = || rendered(&checked(&files, &Options::default()));
        assert_eq!(run(), one_thread.install(run), "seed {seed}");
    }
}

#[test]
fn typing_a_line_paints_little_but_that_line() {
    let typed = [
        (
            "a.py",
            PYTHON,
            "            due, _, job",
            "            if job.name in (\"a\", 'b'): log(f\"{[job]}\")",
        ),
        (
            "a.rs",
            RUST,
            "            match job",
            "    if x[0] == \"a\" { /* b */ go(|c| { 'd' }); }",
        ),
    ];
    for (path, source, before, line) in typed {
        for end in 1..=line.len() {
            let new = source.replacen(before, &format!("{}\n{before}", &line[..end]), 1);
            let diff = checked(&[pair(path, source, &new)], &Options::default());
            assert!(
                painted(&diff) <= solid_len(&line[..end]) + 8,
                "after {:?}:\n{}",
                &line[..end],
                rendered(&diff)
            );
        }
    }
}

#[test]
fn deleting_a_mark_paints_little_but_that_mark() {
    for (path, source) in &SOURCES[..2] {
        for (at, mark) in
            source.match_indices(['{', '}', '(', ')', '[', ']', '"', ',', ':']).step_by(2)
        {
            let new = format!("{} {}", &source[..at], &source[at + 1..]);
            let diff = checked(&[pair(path, source, &new)], &Options::default());
            assert!(
                (1..=48).contains(&painted(&diff)),
                "without {mark} at {at}:\n{}",
                rendered(&diff)
            );
        }
    }
}

fn painted(diff: &Diff) -> usize {
    let file = &diff.files[0];
    let spans = Side::BOTH
        .into_iter()
        .flat_map(|side| file.spans[side].iter().map(move |span| (side, span)));
    spans
        .map(|(side, span)| {
            solid_len(&file.documents[side].as_ref().unwrap().text()[span.range.clone()])
        })
        .sum()
}

#[test]
fn long_sequences_keep_equal_items_in_order() {
    for seed in 0..6 {
        let mut random = Rng::with_seed(seed);
        let old: Vec<_> = (0..9000).map(|_| random.u32(..[2, 5000][seed as usize % 2])).collect();
        let new: Vec<_> = old.iter().copied().filter(|_| random.u8(..) > 2).collect();
        let hunks = crate::diff::sequence::differing(old.iter(), new.iter());
        let runs = crate::diff::sequence::common(
            &hunks,
            crate::diff::Sides { old: old.len(), new: new.len() },
        );
        let kept: usize = runs
            .inspect(|run| assert_eq!(old[run.old.clone()], new[run.new.clone()]))
            .map(|run| run.old.len())
            .sum();
        assert!(kept * 100 >= new.len() * 98, "seed {seed}: {kept} of {}", new.len());
    }
}
