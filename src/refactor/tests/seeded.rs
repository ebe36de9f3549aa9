//! Applies known refactorings to random programs in every programming language and expects just those,
//! and applies edits that look like them but change the behaviour, and expects none.

use super::program::{Author, Function, Name, Program, Spelling, Statement, Value};
use super::{compare, find};
use crate::diff::{Sides, Subject};
use crate::refactor::RefactoringKind::{self, Add, Extract, Inline, Move, Remove, Rename, Reorder};
use crate::syntax::Language;

const SEEDS: u64 = 3;

/// A refactoring, with its old name and its new one.
type Named = (RefactoringKind, Subject, Option<Name>, Option<Name>);
/// It may first prepare the old version, of which the new one is a copy.
type Edit = fn(&mut Sides<Program>, &mut Author) -> Option<Named>;

const REFACTORINGS: [(&str, Edit); 6] = [
    ("rename a function", |it, author| {
        let (old, new) = (first(&mut it.new).name, author.name());
        it.new.0.iter_mut().flatten().for_each(|function| function.rename(old, new));
        Some((Rename, Subject::Function, Some(old), Some(new)))
    }),
    ("rename a variable", |it, author| {
        let (old, new) = (local(&mut it.new), author.name());
        first(&mut it.new).rename(old, new);
        Some((Rename, Subject::Variable, Some(old), Some(new)))
    }),
    ("move a function", |it, _| {
        let function = it.new.0[0].remove(0);
        let name = Some(function.name);
        it.new.0[1].push(function);
        Some((Move, Subject::Function, name, name))
    }),
    ("extract a function", |it, author| {
        let (name, local, whole) = (author.name(), local(&mut it.new), first(&mut it.new));
        let parameters = [&whole.parameters[..], &[local]].concat();
        let call = Statement::Perform(name, parameters.iter().map(|&it| Value::Read(it)).collect());
        let body = whole.body.splice(1..3, [call]).collect();
        let source = whole.name;
        it.new.0[0].push(Function { name, parameters, body });
        Some((Extract, Subject::Function, Some(source), Some(name)))
    }),
    ("extract a variable", |it, author| {
        let (name, value) = (author.name(), author.call(&[local(&mut it.old)]));
        pass(&mut it.old, 1, value.clone());
        pass(&mut it.new, 1, Value::Read(name));
        first(&mut it.new).body.insert(1, Statement::Define(name, value));
        Some((Extract, Subject::Variable, Some(first(&mut it.old).name), Some(name)))
    }),
    ("extract a variable from two places", |it, author| {
        let (name, value) = (author.name(), author.call(&[local(&mut it.old)]));
        for statement in [1, 2] {
            pass(&mut it.old, statement, value.clone());
            pass(&mut it.new, statement, Value::Read(name));
        }
        first(&mut it.new).body.insert(1, Statement::Define(name, value));
        Some((Extract, Subject::Variable, Some(first(&mut it.old).name), Some(name)))
    }),
];

const OF_PARAMETERS: [(&str, Edit); 3] = [
    ("rename a parameter", |it, author| {
        let (old, new) = (first(&mut it.new).parameters[0], author.name());
        first(&mut it.new).rename(old, new);
        Some((Rename, Subject::Parameter, Some(old), Some(new)))
    }),
    ("add a parameter", |it, author| {
        let name = author.name();
        first(&mut it.new).parameters.push(name);
        pass(&mut it.new, 2, Value::Read(name));
        Some((Add, Subject::Parameter, None, Some(name)))
    }),
    ("reorder parameters", |it, _| {
        first(&mut it.new).parameters.reverse();
        Some((Reorder, Subject::Parameter, None, None))
    }),
];

const LOOKALIKES: [(&str, Edit); 7] = [
    ("a variable with another value takes the place of an expression", |it, author| {
        let (name, local) = (author.name(), local(&mut it.old));
        pass(&mut it.old, 1, author.call(&[local]));
        pass(&mut it.new, 1, Value::Read(name));
        first(&mut it.new).body.insert(1, Statement::Define(name, author.call(&[local])));
        None
    }),
    ("a variable has the value, but is changed before it is read", |it, author| {
        let (name, value) = (author.name(), author.call(&[local(&mut it.old)]));
        pass(&mut it.old, 1, value.clone());
        pass(&mut it.new, 1, Value::Read(name));
        let both = [Statement::Define(name, value), Statement::Assign(name, author.call(&[name]))];
        first(&mut it.new).body.splice(1..1, both);
        None
    }),
    ("another variable is read", |it, _| {
        let (local, parameter) = (local(&mut it.old), first(&mut it.old).parameters[1]);
        pass(&mut it.old, 1, Value::Read(local));
        pass(&mut it.new, 1, Value::Read(parameter));
        None
    }),
    ("a variable with another value and other uses takes the place of one", |it, author| {
        for version in [&mut it.old, &mut it.new] {
            let (name, local) = (author.name(), local(version));
            let used = Statement::Perform(author.name(), vec![author.call(&[]), Value::Read(name)]);
            let both = [Statement::Define(name, author.call(&[local])), used];
            first(version).body.splice(1..1, both);
        }
        None
    }),
    ("another function is called", |it, _| {
        let (old, new) = (first(&mut it.new).name, it.new.0[1][0].name);
        it.new.0[0][1].rename(old, new);
        None
    }),
    ("a function with other code takes the place of one", |it, author| {
        let other = author.function();
        let (old, new) = (first(&mut it.new).name, other.name);
        it.new.0[0][1].rename(old, new);
        it.new.0[0][0] = other;
        None
    }),
    ("statements give way to the call of a function with other code", |it, author| {
        let helper = author.function();
        let call = Statement::Perform(helper.name, vec![Value::Read(local(&mut it.new))]);
        first(&mut it.new).body.splice(1..3, [call]);
        it.new.0[0].push(helper);
        None
    }),
];

fn first(program: &mut Program) -> &mut Function {
    &mut program.0[0][0]
}

fn local(program: &mut Program) -> Name {
    let Statement::Define(name, _) = first(program).body[0] else { unreachable!() };
    name
}

/// Gives a call in the first function one more argument.
fn pass(program: &mut Program, statement: usize, value: Value) {
    let Statement::Perform(_, arguments) = &mut first(program).body[statement] else {
        unreachable!()
    };
    arguments.push(value);
}

fn undone((kind, subject, old, new): Named) -> Named {
    let kind = match kind {
        Extract => Inline,
        Add => Remove,
        other => other,
    };
    (kind, subject, new, old)
}

/// Makes each edit and undoes it, in each language for which `edits` has any.
fn check(edits: impl Fn(&Spelling) -> &[(&str, Edit)]) {
    let mut wrong = Vec::new();
    for (index, language) in (0..).zip(Language::all().filter(|it| it.is_code())) {
        let spelling = Spelling::of(language.name());
        let seeds = SEEDS * index..SEEDS * (index + 1);
        for ((title, edit), seed) in
            edits(&spelling).iter().flat_map(|it| seeds.clone().map(move |seed| (it, seed)))
        {
            let mut author = Author::with_seed(seed);
            let program = author.program();
            let mut versions = Sides { old: program.clone(), new: program };
            let expected = edit(&mut versions, &mut author);
            let Sides { old, new } = Sides::from_fn(|side| spelling.files(&versions[side]));
            for (old, new, expected) in [(&old, &new, expected), (&new, &old, expected.map(undone))]
            {
                let diff = compare(Sides { old, new });
                assert!(diff.files.iter().all(|file| file.notes.is_empty()), "{old:?} {new:?}");
                let found = find(&diff);
                let named = |it| crate::report::wording::refactoring(&diff, it);
                let keys = found.iter().map(|it| {
                    // In PHP the sign before a variable is a part of its name.
                    let [old, new] = [&it.old_name, &it.new_name]
                        .map(|name| name.as_deref().map(|it| it.trim_start_matches('$')));
                    (it.kind, it.subject, old, new)
                });
                if Vec::from_iter(keys) != Vec::from_iter(expected)
                    || found.iter().any(|it| it.has_edits)
                {
                    let said = Vec::from_iter(found.iter().map(named));
                    wrong.push(format!("{language:?}, seed {seed}: {title}: {said:?}"));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_known_refactoring_is_all_that_is_named() {
    check(|_| &REFACTORINGS);
    check(|spelling| if spelling.has_parameters() { &OF_PARAMETERS } else { &[] });
}

#[test]
fn a_lookalike_that_changes_the_behaviour_is_not_named() {
    check(|_| &LOOKALIKES);
}
