//! Refactors generated code in every programming language, soundly and with a slip. The first must
//! be folded and quiet, and the second shown and flagged.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde::Deserialize;

use super::{review, view};
use crate::diff::Sides;
use crate::risks::RiskKind;
use crate::syntax::Language;

/// `languages.toml` explains the fields.
#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Syntax {
    path: String,
    file: String,
    constant: String,
    name: String,
    read: String,
    function: String,
    variable: String,
    r#use: String,
    call: String,
    own_call: Option<String>,
    statement: String,
    import: String,
    imported: Option<String>,
    sweep: [String; 2],
    outer: bool,
}

impl Default for Syntax {
    fn default() -> Self {
        Self {
            path: String::new(),
            file: "IMPORTS\n\nCODE".into(),
            constant: String::new(),
            name: "limit".into(),
            read: "NAME".into(),
            function: String::new(),
            variable: String::new(),
            r#use: "NAME".into(),
            call: "NAME(VALUE)".into(),
            own_call: None,
            statement: "CODE;".into(),
            import: String::new(),
            imported: None,
            sweep: ["twice(VALUE)".into(), "VALUE * 2".into()],
            outer: true,
        }
    }
}

fn fill(template: &str, name: &str, value: &str) -> String {
    template.replace("NAME", name).replace("VALUE", value)
}

impl Syntax {
    fn file(&self, module: &str, imports: &str, declarations: &[String]) -> (String, String) {
        let title = module[..1].to_uppercase() + &module[1..];
        let text = self.file.replace("NAME", module).replace("TITLE", &title);
        let code = declarations.join("\n\n") + "\n";
        (self.path.replace("NAME", module), text.replace("IMPORTS", imports).replace("CODE", &code))
    }

    fn function(&self, name: &str, body: &[String]) -> String {
        let body: String = body.iter().map(|line| format!("    {line}\n")).collect();
        self.function.replace("NAME", name).replace("PARAMETER", "order").replace("BODY", &body)
    }

    fn run(&self, expression: &str) -> String {
        self.statement.replace("CODE", expression)
    }

    /// A statement that calls `callee` with a variable.
    fn pass(&self, callee: &str, variable: &str) -> String {
        self.run(&fill(&self.call, callee, &fill(&self.r#use, variable, "")))
    }

    fn pass_constant(&self, callee: &str) -> String {
        self.run(&fill(&self.call, callee, &fill(&self.read, &self.name, "")))
    }

    /// Statements that no refactoring touches, each unlike the others.
    fn filler(&self, random: &mut Rng) -> Vec<String> {
        let count = random.usize(1..5);
        let mut line = |_| self.run(&fill(&self.call, &word(random), &random.u16(..).to_string()));
        (0..count).map(&mut line).collect()
    }
}

fn word(random: &mut Rng) -> String {
    (0..7).map(|_| random.lowercase()).collect()
}

/// One refactoring of some files, sound and with a slip.
struct Trial {
    title: &'static str,
    /// The files that are changed, before.
    old: Vec<(String, String)>,
    sound: Vec<(String, String)>,
    slip: Vec<(String, String)>,
    /// A file that is the same in all three, and a use in which the slip breaks.
    bystander: Option<(String, String)>,
    kind: RiskKind,
    /// The line that the slip breaks.
    broken: String,
}

impl Trial {
    fn in_one_file(
        title: &'static str,
        kind: RiskKind,
        [old, sound, slip]: [(String, String); 3],
        broken: String,
    ) -> Self {
        let [old, sound, slip] = [old, sound, slip].map(|file| vec![file]);
        Self { title, old, sound, slip, bystander: None, kind, broken }
    }
}

fn local_renames(syntax: &Syntax, random: &mut Rng) -> Vec<Trial> {
    let (old, new) = (word(random), word(random));
    let callees: Vec<_> = (0..random.usize(3..7)).map(|_| word(random)).collect();
    let (filler, missed) = (syntax.filler(random), random.usize(..callees.len()));
    let (of_parameter, of_constant) = (syntax.pass("finish", "order"), syntax.pass_constant("cap"));
    let version = |name: &str, missed: Option<usize>| {
        let mut body = vec![fill(&syntax.variable, name, &fill(&syntax.call, "load", "1"))];
        for (at, callee) in callees.iter().enumerate() {
            body.push(syntax.pass(callee, if missed == Some(at) { &old } else { name }));
        }
        body.extend(filler.iter().chain([&of_parameter, &of_constant]).cloned());
        let constant = fill(&syntax.constant, &syntax.name, "10");
        syntax.file("prices", "", &[constant, syntax.function("handle", &body)])
    };
    let trial = |title, kind, slip, broken: &String| {
        let versions = [version(&old, None), version(&new, None), slip];
        Trial::in_one_file(title, kind, versions, broken.clone())
    };
    let (stale, captured) = (RiskKind::StaleName, RiskKind::CapturedName);
    let missed_use = syntax.pass(&callees[missed], &old);
    let mut trials = vec![
        trial("a local misses a use", stale, version(&new, Some(missed)), &missed_use),
        trial("a local hides a parameter", captured, version("order", None), &of_parameter),
    ];
    if syntax.outer {
        let slip = version(&syntax.name, None);
        trials.push(trial("a local hides a constant", captured, slip, &of_constant));
    }
    trials
}

fn function_renames(syntax: &Syntax, random: &mut Rng) -> Vec<Trial> {
    let (old, new, count) = (word(random), word(random), random.usize(3..6));
    let body = [syntax.filler(random), syntax.filler(random)].concat();
    let fillers: Vec<_> = (0..count).map(|_| syntax.filler(random)).collect();
    let own_call = syntax.own_call.as_ref().unwrap_or(&syntax.call);
    let call = |name: &str, at: usize| syntax.run(&fill(own_call, name, &at.to_string()));
    let version = |name: &str, missed: Option<usize>| {
        let caller = |(at, filler): (usize, &Vec<String>)| {
            let call = call(if missed == Some(at) { &old } else { name }, at);
            syntax.function(&format!("step{at}"), &[&filler[..], &[call]].concat())
        };
        let callers = fillers.iter().enumerate().map(caller);
        let all: Vec<_> = [syntax.function(name, &body)].into_iter().chain(callers).collect();
        syntax.file("prices", "", &all)
    };
    let missed = random.usize(..count);
    let versions = [version(&old, None), version(&new, None), version(&new, Some(missed))];
    let within = Trial::in_one_file(
        "a function misses a call",
        RiskKind::StaleName,
        versions,
        call(&old, missed),
    );

    let imported = syntax.imported.as_ref().unwrap_or(&syntax.call);
    let user = |name: &str| {
        let body = [syntax.run(&fill(imported, name, "7"))];
        syntax.file("bill", &fill(&syntax.import, name, ""), &[syntax.function("bill_it", &body)])
    };
    let across = Trial {
        title: "a function misses a file",
        old: vec![version(&old, None), user(&old)],
        sound: vec![version(&new, None), user(&new)],
        slip: vec![version(&new, None)],
        bystander: Some(user(&old)),
        kind: RiskKind::StaleName,
        broken: syntax.run(&fill(imported, &old, "7")),
    };
    vec![within, across]
}

fn sweep(syntax: &Syntax, random: &mut Rng) -> Trial {
    let mut operands: Vec<_> = (0..random.usize(9..13)).map(|_| word(random)).collect();
    let line = |form: &str, operand: &str| {
        let operand = operand.split(" + ").map(|it| fill(&syntax.r#use, it, ""));
        fill(&syntax.variable, "size", &fill(form, "", &Vec::from_iter(operand).join(" + ")))
    };
    let version = |form: &str, operands: &[String]| {
        let function = |(at, operand): (usize, &String)| {
            syntax
                .function(&format!("step{at}"), &[line(form, operand), syntax.pass("keep", "size")])
        };
        syntax.file("prices", "", &Vec::from_iter(operands.iter().enumerate().map(function)))
    };
    let [before, after] = &syntax.sweep;
    let odd = random.usize(..operands.len());
    operands[odd] = format!("{} + {}", word(random), word(random));
    let (old, slip) = (version(before, &operands), version(after, &operands));
    // The sound sweep passes over the sum.
    let torn = line(after, &operands[odd]);
    let sound = (slip.0.clone(), slip.1.replace(&torn, &line(before, &operands[odd])));
    Trial::in_one_file("a sweep tears a sum", RiskKind::Regrouped, [old, sound, slip], torn)
}

fn moved_function(syntax: &Syntax, random: &mut Rng) -> Trial {
    let broken = syntax.pass_constant("cap");
    let body = [syntax.filler(random), vec![broken.clone()], syntax.filler(random)].concat();
    let moved = syntax.function(&word(random), &body);
    let stays = [0, 1, 2].map(|_| {
        let body = [syntax.filler(random), vec![syntax.pass_constant(&word(random))]].concat();
        syntax.function(&word(random), &body)
    });
    let version = |home: usize| {
        let file = |(index, (module, value)): (usize, (&str, &str))| {
            let mut all = vec![fill(&syntax.constant, &syntax.name, value), stays[index].clone()];
            all.extend((index == home).then(|| moved.clone()));
            syntax.file(module, "", &all)
        };
        Vec::from_iter(
            [("prices", "10"), ("bill", "10"), ("tax", "9999")].into_iter().enumerate().map(file),
        )
    };
    Trial {
        title: "a move reads another constant",
        old: version(0),
        sound: version(1),
        slip: version(2),
        bystander: None,
        kind: RiskKind::ReboundName,
        broken,
    }
}

/// What is wrong with the reviews of a trial.
fn faults(trial: &Trial) -> Vec<String> {
    let reviewed = |new: &[(String, String)], bystander: Option<&(String, String)>| {
        let pairs = trial.old.iter().zip(new);
        let files = pairs.map(|(old, new)| (&*old.0, Sides { old: &*old.1, new: &*new.1 }));
        review(files, bystander.map(|it| (&*it.0, &*it.1)))
    };
    let (sound, slip) =
        (reviewed(&trial.sound, None), reviewed(&trial.slip, trial.bystander.as_ref()));
    let is_folded = (0..sound.diff.changes.len()).all(|it| sound.digest().is_folded(it));
    let checks = [
        ("the sound one is not folded", is_folded && !sound.diff.changes.is_empty(), &sound),
        ("the sound one is not quiet", sound.risks().next().is_none(), &sound),
        ("the slip is not shown", view(&slip).contains(&trial.broken), &slip),
        ("the slip is not flagged", slip.risks().map(|it| it.kind).eq([trial.kind]), &slip),
    ];
    let failed = checks.into_iter().filter(|it| !it.1);
    failed
        .take(1)
        .map(|(fault, _, review)| format!("{}: {fault}\n{}", trial.title, view(review)))
        .collect()
}

#[test]
fn sound_refactorings_are_folded_and_quiet_and_slips_are_shown_and_flagged() {
    let syntaxes: BTreeMap<String, Syntax> =
        toml::from_str(include_str!("languages.toml")).unwrap();
    let rounds = std::env::var("TREELENS_TEST_ROUNDS").ok().and_then(|it| it.parse().ok());
    let mut wrong = Vec::new();
    for language in Language::all().filter(|it| it.is_code()) {
        let syntax = &syntaxes[language.name()];
        let faults_of = |seed: u64| {
            let random = &mut Rng::with_seed(seed);
            let mut trials = local_renames(syntax, random);
            trials.extend(function_renames(syntax, random));
            trials.extend([sweep(syntax, random), moved_function(syntax, random)]);
            let faults = trials.iter().flat_map(faults);
            Vec::from_iter(faults.map(|fault| format!("{language:?}, seed {seed}, {fault}")))
        };
        wrong.extend(
            (0..rounds.unwrap_or(4)).map(faults_of).find(|it| !it.is_empty()).unwrap_or_default(),
        );
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
