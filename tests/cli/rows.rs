//! Reads the inline, side-by-side and HTML views of random edits back, and holds every row to the two texts.

use fastrand::Rng;

use crate::support::Project;

const OLD: usize = 0;
const NEW: usize = 1;
/// Each of the files has under a thousand lines, so a line number takes this many columns.
const DIGITS: usize = 3;

/// A file's extension, and how it starts a function, ends a statement and ends a function.
const LANGUAGES: [[&str; 4]; 6] = [
    ["py", "def NAME(job):", "", ""],
    ["rs", "fn NAME(job: Job) {", ";", "}\n"],
    ["ts", "function NAME(job: Job) {", ";", "}\n"],
    ["go", "func NAME(job Job) {", "", "}\n"],
    ["c", "void NAME(int job) {", ";", "}\n"],
    ["txt", "NAME:", ".", ""],
];

#[derive(Clone)]
struct Call {
    /// No two calls have the same.
    name: String,
    arguments: Vec<String>,
    /// What stands between two arguments.
    comma: &'static str,
}

type Function = (String, Vec<Call>);

struct Sample {
    name: String,
    texts: [String; 2],
    /// The calls that gained or lost an argument.
    edited: Vec<String>,
}

fn call(random: &mut Rng) -> Call {
    let name = format!("step_{:08x}", random.u32(..));
    let arguments = (0..random.usize(2..5)).map(|_| format!("v{}", random.u16(..))).collect();
    Call { name, arguments, comma: comma(random) }
}

fn comma(random: &mut Rng) -> &'static str {
    [", ", ", ", ", ", ",", ",\n        "][random.usize(..5)]
}

fn text([_, head, stop, tail]: [&str; 4], functions: &[Function]) -> String {
    let statement = |it: &Call| format!("    {}({}){stop}\n", it.name, it.arguments.join(it.comma));
    let function = |(name, calls): &Function| {
        let body: String = calls.iter().map(statement).collect();
        format!("{}\n{body}{tail}\n", head.replace("NAME", name))
    };
    functions.iter().map(function).collect()
}

fn sample(index: usize, random: &mut Rng) -> Sample {
    let function = |it| (format!("run_{index}_{it}"), (0..14).map(|_| call(random)).collect());
    let old: Vec<Function> = (0..4).map(function).collect();
    let (mut new, mut edited) = (old.clone(), Vec::new());
    for (_, calls) in &mut new {
        for call in calls.iter_mut() {
            match random.u8(..40) {
                0 => call.arguments.push(format!("extra_{}", call.name.replace("step_", ""))),
                1 => _ = call.arguments.remove(0),
                2..6 => {
                    call.comma = comma(random);
                    continue;
                }
                _ => continue,
            }
            if random.bool() {
                call.comma = comma(random);
            }
            edited.push(call.name.clone());
        }
        let at = random.usize(..calls.len());
        match random.u8(..4) {
            0 => calls.insert(at, call(random)),
            1 if !edited.contains(&calls[at].name) => _ = calls.remove(at),
            _ => {}
        }
    }
    // A function moves, and another is written where it stood.
    let (from, to) = (random.usize(..4), random.usize(..4));
    let written = (format!("fresh_{index}"), (0..6).map(|_| call(random)).collect());
    let moved = std::mem::replace(&mut new[from], written);
    new.insert(to, moved);
    let language = LANGUAGES[index % LANGUAGES.len()];
    let texts = [&old, &new].map(|functions| text(language, functions));
    Sample { name: format!("f{index:02}.{}", language[0]), texts, edited }
}

/// What a view says of one version, from top to bottom.
#[derive(Debug)]
enum Said {
    Line {
        number: usize,
        text: String,
        is_wrapped: bool,
    },
    /// So many lines moved without a change.
    Fold(usize),
    /// A folded move starts or ends here.
    Away,
}

type Reading = [Vec<Said>; 2];

/// Adds a row of the terminal to the sides whose numbers it bears, or that the row above it bore.
fn read_row(reading: &mut Reading, row: &str, columns: &[usize], sides: &mut Vec<usize>) {
    let width = columns.len() * (DIGITS + 2) + 1;
    let (gutter, text): (String, String) =
        (row.chars().take(width).collect(), row.chars().skip(width).collect());
    if gutter.contains('⋮') && (text.contains(" moved to") || text.contains(" moved from")) {
        reading[columns[0]].push(Said::Away);
        sides.clear();
    } else if gutter.contains('⋮') {
        let count = text.split(' ').next().unwrap().parse().unwrap();
        let side = if columns.len() == 1 { columns[0] } else { sides[0] };
        reading[side].push(Said::Fold(count));
    } else if gutter.contains('↪') {
        for &side in sides.iter() {
            if let Some(Said::Line { text: start, is_wrapped, .. }) = reading[side].last_mut() {
                (*start, *is_wrapped) = (format!("{start}{text}"), true);
            }
        }
    } else if gutter.contains('╭') {
        sides.clear();
    } else if !gutter.trim().is_empty() {
        sides.clear();
        for (column, &side) in columns.iter().enumerate() {
            let digits: String = gutter.chars().skip(column * (DIGITS + 1)).take(DIGITS).collect();
            if let Ok(number) = digits.trim().parse() {
                reading[side].push(Said::Line { number, text: text.clone(), is_wrapped: false });
                sides.push(side);
            }
        }
    }
}

fn read_terminal(section: &str) -> Reading {
    let (mut reading, mut sides) = (Reading::default(), [Vec::new(), Vec::new()]);
    let is_code = |row: &&str| !["──", "   ·", "   note"].iter().any(|it| row.starts_with(it));
    for row in section.lines().skip(1).filter(is_code) {
        match row.split_once(" │") {
            Some((left, right)) => {
                read_row(&mut reading, left, &[OLD], &mut sides[OLD]);
                read_row(&mut reading, right.get(1..).unwrap_or(""), &[NEW], &mut sides[NEW]);
            }
            None => read_row(&mut reading, row, &[OLD, NEW], &mut sides[OLD]),
        }
    }
    reading
}

fn read_html(section: &str) -> Reading {
    let mut reading = Reading::default();
    for part in section.split("<details>") {
        let (folded, shown) = part.split_once("</details>").unwrap_or(("", part));
        for (html, is_folded) in [(folded, true), (shown, false)] {
            let lines = html.split("class=\"line ").skip(1);
            for line in lines {
                let side = if line.starts_with("old") { OLD } else { NEW };
                let after = |mark: &str| line.split_once(mark).unwrap().1;
                let number = after("data-n=\"").split(' ').next().unwrap().parse().unwrap();
                let code = after("<code").split_once("</code>").unwrap().0;
                let text = code.split('<').map(|it| it.split_once('>').unwrap().1).collect();
                assert!(!(is_folded && code.contains("<mark")), "a fold covers an edit: {line}");
                reading[side].push(Said::Line { number, text, is_wrapped: false });
            }
        }
    }
    reading
}

/// Holds the rows under one heading to the texts. Returns the number of folds.
fn check(sample: &Sample, reading: &Reading, view: &str) -> usize {
    let solid = |text: &str| text.replace([' ', '↵'], "");
    let mut folds = 0;
    for (said, text) in reading.iter().zip(&sample.texts) {
        let lines: Vec<_> = text.lines().collect();
        let (mut shown, mut folded) = (Vec::new(), None);
        for said in said {
            let (number, text, is_wrapped) = match said {
                Said::Line { number, text, is_wrapped } => (*number, text, *is_wrapped),
                Said::Away => {
                    (folded, folds) = (None, folds + 1);
                    continue;
                }
                Said::Fold(count) => {
                    (folded, folds) = (Some(count), folds + 1);
                    continue;
                }
            };
            let (line, last) = (lines[number - 1], shown.last().copied().unwrap_or(0));
            match is_wrapped {
                true => assert_eq!(solid(text), solid(line), "line {number} of\n{view}"),
                false => assert_eq!(text.trim_end_matches([' ', '↵']), line, "{number} of\n{view}"),
            }
            assert!(number > last, "line {number} is out of order in\n{view}");
            if let Some(count) = folded.take() {
                assert_eq!(number, last + count + 1, "a fold is miscounted in\n{view}");
            }
            shown.push(number);
        }
    }
    folds
}

fn check_edits_are_shown(sample: &Sample, readings: &[Reading], view: &str) {
    for (side, text) in sample.texts.iter().enumerate() {
        let lines: Vec<_> = text.lines().collect();
        let number = |said: &Said| match said {
            Said::Line { number, .. } => Some(*number),
            _ => None,
        };
        let shown: Vec<_> = readings.iter().flat_map(|it| &it[side]).filter_map(number).collect();
        let distinct: std::collections::BTreeSet<_> = shown.iter().collect();
        assert_eq!(distinct.len(), shown.len(), "a line is shown twice in\n{view}");
        // Of a call that is wrapped the same way on both sides, only one line need have changed.
        for name in &sample.edited {
            let first = lines.iter().position(|line| line.contains(name)).unwrap();
            let count = lines[first..].iter().position(|line| line.contains(')')).unwrap() + 1;
            let is_shown = (first..first + count).any(|line| shown.contains(&(line + 1)));
            assert!(is_shown, "the edit of {name} is not on both sides of\n{view}");
        }
    }
}

/// In one column, the lines from "moved to" to the end of its function are all old ones.
fn check_moved_blocks(sample: &Sample, section: &str) {
    let (lines, mut rows) = (sample.texts[OLD].lines().collect::<Vec<_>>(), section.lines());
    let number = |row: &str, side: usize| {
        let digits: String = row.chars().skip(side * (DIGITS + 1)).take(DIGITS).collect();
        digits.trim().parse::<usize>().ok()
    };
    while rows.any(|row| row.contains("╭ moved to")) {
        let first = rows.clone().find_map(|row| number(row, OLD)).unwrap();
        if lines[first - 1].contains("run_") {
            let last = first + lines[first..].iter().position(|line| line.is_empty()).unwrap();
            let mut block = rows.clone().take_while(|row| number(row, OLD) != Some(last));
            assert!(block.all(|row| number(row, NEW).is_none()), "line {first} of\n{section}");
        }
    }
}

fn samples() -> (Project, Vec<Sample>) {
    let (project, mut random) = (Project::new(), Rng::with_seed(11));
    let samples: Vec<_> = (0..3 * LANGUAGES.len()).map(|it| sample(it, &mut random)).collect();
    for sample in &samples {
        project.write(format!("old/{}", sample.name), &sample.texts[OLD]);
        project.write(format!("new/{}", sample.name), &sample.texts[NEW]);
    }
    (project, samples)
}

#[test]
fn folded_rows_are_as_true_and_show_each_edit_once() {
    let (project, samples) = samples();
    for flags in
        ["inline -U0", "inline -U3", "inline --show-formatting", "side-by-side --width 200"]
    {
        let out = project.treelens(&format!("diff old new --format {flags}")).success();
        assert!(out.contains("edits in moved code"), "{out}");
        for sample in &samples {
            let is_its_own = |section: &&str| section.starts_with(&sample.name);
            let mut readings = Vec::new();
            for section in out.split("\n━━ ").skip(1).filter(is_its_own) {
                // Moves may cross, so only the lines of each hunk are in order.
                let is_of_moves = section.contains("edits in moved code");
                let parts =
                    if is_of_moves { section.split("\n──").collect() } else { vec![section] };
                for part in parts {
                    let reading = read_terminal(part);
                    check(sample, &reading, section);
                    readings.push(reading);
                }
            }
            check_edits_are_shown(sample, &readings, &out);
        }
    }
}

#[test]
fn every_row_shows_the_line_whose_number_it_bears() {
    let (project, samples) = samples();
    for flags in [
        "inline -U0",
        "inline -U1 --width 44",
        "inline -U3",
        "side-by-side -U0 --width 90",
        "side-by-side -U2 --width 200",
        "html -U0",
        "html -U3",
    ] {
        let out = project.treelens(&format!("diff old new --full --format {flags}")).success();
        let is_html = flags.starts_with("html");
        let heading = if is_html { "<section class=\"file\"" } else { "\n━━ " };
        let sections: Vec<_> = out.split(heading).skip(1).collect();
        assert_eq!(sections.len(), samples.len(), "{out}");
        let mut folds = 0;
        for (sample, section) in samples.iter().zip(sections) {
            let reading = if is_html { read_html(section) } else { read_terminal(section) };
            folds += check(sample, &reading, section);
            check_edits_are_shown(sample, std::slice::from_ref(&reading), section);
            if is_html {
                let counts = sample.texts.each_ref().map(|text| text.lines().count());
                assert_eq!(reading.each_ref().map(Vec::len), counts, "{section}");
            } else if flags.starts_with("inline") {
                check_moved_blocks(sample, section);
            }
        }
        assert!(is_html || folds > 0, "nothing was folded by {flags}");
    }
}
