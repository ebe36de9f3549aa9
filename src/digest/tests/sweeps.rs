//! A known edit, made in random places of generated code, must be found whole and nothing else folded.

use fastrand::Rng;

use super::{checked, file, said};
use crate::diff::{Side, Sides};
use crate::digest::Summary;
use crate::digest::thresholds::FEWEST_PLACES;

/// A file's name, the text around its statements, and one statement with `@` for its expression.
const LANGUAGES: [[&str; 4]; 6] = [
    ["py", "def run():\n", "    NAME = @\n", ""],
    ["rs", "fn run() {\n", "    let NAME = @;\n", "}\n"],
    ["ts", "function run() {\n", "  const NAME = @;\n", "}\n"],
    ["go", "package a\n\nfunc run() {\n", "\tNAME := @\n", "}\n"],
    ["java", "class A {\n  void run() {\n", "    int NAME = @;\n", "  }\n}\n"],
    ["c", "void run(void) {\n", "    int NAME = @;\n", "}\n"],
];

const EDITS: [[&str; 2]; 5] = [
    ["compare($a, $b)", "expect($b).equals($a)"],
    ["unwrap(open($a), $b)", "open_or($a, $b)"],
    ["fetch($a, $b)", "fetch($a, $b, deadline)"],
    ["send(channel, $a, $b)", "send($a, $b)"],
    ["area($a, $b)", "clamp(area($a, $b))"],
];

const NEEDLE: &str = "needle";

/// An expression with a name of its own, so that no two statements are equal.
fn filling(serial: usize, random: &mut Rng) -> String {
    match random.u8(..4) {
        0 => format!("value{serial}"),
        1 => format!("table{serial}[{}]", random.u8(..)),
        2 => format!("scale{serial}(width, {})", random.u8(..)),
        _ => format!("item{serial}.size + 1"),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Edited,
    PassedOver,
    /// Edited, and with one name replaced as well.
    Odd,
    Unrelated,
}

#[test]
fn a_sweep_is_one_group_with_its_exceptions_and_an_odd_edit_is_left() {
    let rounds = std::env::var("TREELENS_TEST_ROUNDS").ok().and_then(|it| it.parse().ok());
    for seed in 0..rounds.unwrap_or(60) {
        let random = &mut Rng::with_seed(seed);
        let [extension, head, statement, tail] = LANGUAGES[seed as usize % LANGUAGES.len()];
        let [before, after] = EDITS[seed as usize % EDITS.len()];
        let mut fates = vec![Fate::Edited; random.usize(FEWEST_PLACES..12)];
        let edited = fates.len();
        let passed_over = random.usize(..3);
        fates.extend([Fate::PassedOver].repeat(passed_over));
        fates.extend([Fate::Odd, Fate::Unrelated, Fate::Unrelated]);
        random.shuffle(&mut fates);

        let mut texts = vec![Sides::<String>::default(); random.usize(1..4)];
        for (serial, fate) in fates.into_iter().enumerate() {
            let (a, b) = (filling(2 * serial, random), filling(2 * serial + 1, random));
            let line = |expression: &str, b: &str| {
                let expression = expression.replace("$a", &a).replace("$b", b);
                statement.replace("NAME", &format!("result{serial}")).replace('@', &expression)
            };
            let (old, new) = match fate {
                Fate::Edited => (line(before, &b), line(after, &b)),
                Fate::PassedOver => (line(before, &b), line(before, &b)),
                Fate::Odd => (line(before, &b), line(after, NEEDLE)),
                Fate::Unrelated => (line("other($a)", &b), line("other($a)", &b)),
            };
            let chosen = random.usize(..texts.len());
            texts[chosen].old += &old;
            texts[chosen].new += &new;
        }
        let files =
            texts.iter().enumerate().filter(|(_, it)| !it.old.is_empty()).map(|(number, it)| {
                // A comment makes each file one of the changed ones.
                let marker = if extension == "py" { "#" } else { "//" };
                let new = format!("{head}{}{tail}{marker} Note {number}.\n", it.new);
                file(
                    &format!("{number}.{extension}"),
                    Sides { old: &[head, &it.old, tail].concat(), new: &new },
                )
            });
        let review = checked(&files.collect::<Vec<_>>());
        let (diff, digest, said) = (&review.diff, review.digest(), said(&review));

        let repeats = digest.groups.iter().filter_map(|group| match &group.summary {
            Summary::Repeat(repeat) => Some((repeat.instances.len(), group.exceptions.len())),
            _ => None,
        });
        // The odd place may still be an instance, with its odd edit as a change of its own.
        let found: Vec<_> = repeats.collect();
        assert!(
            found == [(edited, passed_over)] || found == [(edited + 1, passed_over)],
            "seed {seed}: {edited} edited and {passed_over} passed over, but\n{said}"
        );
        let is_shown = |file: usize| {
            let at = diff.document(Side::New, file)?.text().find(NEEDLE)?;
            let mut changes =
                diff.files[file].spans_in(Side::New, at..at + 1).iter().filter_map(|it| it.change);
            Some(changes.any(|change| !digest.is_folded(change)))
        };
        assert_eq!((0..diff.files.len()).find_map(is_shown), Some(true), "seed {seed}:\n{said}");
    }
}
