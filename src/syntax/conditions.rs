//! Selectors that look at more than a node's kind and parent, for grammars that name few fields.
//!
//! ```text
//! call_expression > any if first          the callee
//! property parameter > any if after =     the value, in either kind
//! call if starts def defp                 in Elixir, a definition is a call like any other
//! ```
//!
//! No condition looks outside the node's parent, so a subtree can still be reused after an edit.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::Deserialize;

use super::Roles;
use super::kinds::Kinds;

/// Stands for every named kind, and as a parent for every kind.
const ANY: &str = "any";
/// Stands for every keyword and sign.
const TOKEN: &str = "token";

/// The table `[shape]` of a rules file. Each part leads from the name of a kind to selectors.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Reshaping {
    /// Nodes that get this kind in place of their own.
    kinds: BTreeMap<String, Vec<String>>,
    /// Opening brackets that start a node of this kind, which ends at the closing one.
    groups: BTreeMap<String, Vec<String>>,
}

impl Reshaping {
    pub(super) fn names(&self) -> impl Iterator<Item = String> {
        self.kinds.keys().chain(self.groups.keys()).cloned()
    }
}

/// What a selector does to the nodes that it fits.
#[derive(Clone, Copy, Debug)]
enum Effect {
    Roles(Roles),
    Kind(u16),
    Group(u16),
}

/// What the conditions may ask of a node.
pub(super) trait Candidate {
    fn field(&self) -> u16;
    fn has_child(&self, kinds: &[u16]) -> bool;
    /// Whether it has one child, and no more.
    fn is_single(&self) -> bool;
    /// The last token before it in its parent, comments aside.
    fn token_before(&self) -> Option<&str>;
    /// The text of its parent, and its own place in that.
    fn place(&self) -> (&str, Range<usize>);
}

#[derive(Debug)]
enum Test {
    First,
    Last,
    EndsLine,
    After(Vec<String>),
    Before(Vec<String>),
    Starts(Vec<String>),
    Holds(Vec<String>),
    Has(Vec<u16>),
    Single,
    Field(u16),
}

#[derive(Debug)]
struct Rule {
    /// Empty for any parent.
    parents: Vec<u16>,
    /// Each with the answer that it must give.
    tests: Vec<(Test, bool)>,
    effect: Effect,
}

#[derive(Debug, Default)]
pub(super) struct Conditions {
    rules: Vec<Rule>,
    /// For each kind, the rules that may fit it.
    by_kind: Vec<Vec<u16>>,
}

impl Conditions {
    /// Whether the plain tables of [`super::rules::Rules`] cannot hold this selector.
    pub(super) fn is_needed_for(selector: &str) -> bool {
        selector.splitn(2, " > ").any(|side| side.contains(' ') || [ANY, TOKEN].contains(&side))
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    pub(super) fn assign(&mut self, roles: Roles, selector: &str, kinds: &Kinds) -> Option<()> {
        self.add(selector, Effect::Roles(roles), kinds)
    }

    pub(super) fn reshape(&mut self, shape: &Reshaping, kinds: &Kinds, mistakes: &mut Vec<String>) {
        let tables =
            [(&shape.kinds, Effect::Kind as fn(u16) -> Effect), (&shape.groups, Effect::Group)];
        for (table, effect) in tables {
            for (name, selectors) in table {
                let kind = kinds.matching(name).and_then(|all| all.first().copied());
                for selector in selectors {
                    if kind.and_then(|kind| self.add(selector, effect(kind), kinds)).is_none() {
                        mistakes.push(format!("{name}: {selector}"));
                    }
                }
            }
        }
    }

    /// `None` if some part of the selector matches nothing in the grammar.
    fn add(&mut self, selector: &str, effect: Effect, kinds: &Kinds) -> Option<()> {
        let (parents, rest) = match selector.split_once(" > ") {
            Some((parents, rest)) if !parents.contains(" if ") => (parents, rest),
            _ => (ANY, selector),
        };
        let (children, tests) = match rest.split_once(" if ") {
            Some((children, tests)) => {
                (children, tests.split(" and ").map(|it| read_test(it, kinds)).collect())
            }
            None => (rest, Some(Vec::new())),
        };
        let parents = if parents == ANY { Vec::new() } else { read_kinds(parents, kinds)? };
        let (children, tests) = (read_kinds(children, kinds)?, tests?);
        self.by_kind.resize(kinds.names.len(), Vec::new());
        for kind in children {
            self.by_kind[kind as usize].push(self.rules.len() as u16);
        }
        self.rules.push(Rule { parents, tests, effect });
        Some(())
    }

    /// The kind that the first fitting rule gives a node, or else its own.
    pub(super) fn kind(&self, parent: u16, kind: u16, node: &impl Candidate) -> u16 {
        let given = self.rules_for(parent, kind).find_map(|rule| match rule.effect {
            Effect::Kind(given) if rule.holds(node) => Some(given),
            _ => None,
        });
        given.unwrap_or(kind)
    }

    /// The kind of the node that a bracket starts, if the grammar has left that out.
    pub(super) fn group(&self, parent: u16, kind: u16, node: &impl Candidate) -> Option<u16> {
        self.rules_for(parent, kind).find_map(|rule| match rule.effect {
            Effect::Group(given) if rule.holds(node) => Some(given),
            _ => None,
        })
    }

    pub(super) fn roles(&self, parent: u16, kind: u16, node: &impl Candidate) -> Roles {
        self.rules_for(parent, kind).fold(Roles::empty(), |all, rule| match rule.effect {
            Effect::Roles(roles) if rule.holds(node) => all | roles,
            _ => all,
        })
    }

    fn rules_for(&self, parent: u16, kind: u16) -> impl Iterator<Item = &Rule> {
        let numbers = self.by_kind.get(kind as usize).into_iter().flatten();
        let rules = numbers.map(|&number| &self.rules[number as usize]);
        rules.filter(move |rule| rule.parents.is_empty() || rule.parents.contains(&parent))
    }
}

impl Rule {
    fn holds(&self, node: &impl Candidate) -> bool {
        self.tests.iter().all(|(test, wanted)| test.holds(node) == *wanted)
    }
}

impl Test {
    fn holds(&self, node: &impl Candidate) -> bool {
        let (text, range) = node.place();
        let rest = || text.get(range.end..).unwrap_or_default().trim_ascii_start();
        let starts = |text: &str, words: &[String]| words.iter().any(|it| starts_with(text, it));
        match self {
            Self::First => node.token_before().is_none(),
            Self::Last => rest().is_empty(),
            Self::EndsLine => text
                .get(range.end..)
                .is_some_and(|it| it.trim_start_matches([' ', '\t']).starts_with(['\n', '\r'])),
            Self::After(words) => {
                node.token_before().is_some_and(|token| words.iter().any(|it| it == token))
            }
            Self::Before(words) => starts(rest(), words),
            Self::Starts(words) => starts(text.get(range.clone()).unwrap_or_default(), words),
            Self::Holds(parts) => {
                text.get(range.clone()).is_some_and(|own| parts.iter().any(|it| own.contains(it)))
            }
            Self::Single => node.is_single(),
            Self::Has(kinds) => node.has_child(kinds),
            Self::Field(field) => node.field() == *field,
        }
    }
}

/// A word must be whole: `default` does not start with `def`.
fn starts_with(text: &str, start: &str) -> bool {
    let is_word = |it: char| it.is_alphanumeric() || it == '_';
    text.strip_prefix(start)
        .is_some_and(|rest| !(start.ends_with(is_word) && rest.starts_with(is_word)))
}

fn read_test(text: &str, kinds: &Kinds) -> Option<(Test, bool)> {
    let (text, wanted) = text.strip_prefix("not ").map_or((text, true), |rest| (rest, false));
    let words = |words: &str| words.split(' ').map(str::to_owned).collect();
    let test = match text.split_once(' ').unwrap_or((text, "")) {
        ("first", "") => Test::First,
        ("last", "") => Test::Last,
        ("ends_line", "") => Test::EndsLine,
        ("single", "") => Test::Single,
        (_, "") => return None,
        ("holds", rest) => Test::Holds(words(rest)),
        ("after", rest) => Test::After(words(rest)),
        ("before", rest) => Test::Before(words(rest)),
        ("starts", rest) => Test::Starts(words(rest)),
        ("has", rest) => Test::Has(read_kinds(rest, kinds)?),
        ("field", name) => Test::Field(kinds.grammar?.field_id_for_name(name)?.get()),
        _ => return None,
    };
    Some((test, wanted))
}

/// A name in single quotes is the token, where a named kind or a word of ours is spelt the same.
fn read_kinds(names: &str, kinds: &Kinds) -> Option<Vec<u16>> {
    let all = |fits: &dyn Fn(&str, bool) -> bool| {
        let fitting = (0..).zip(&kinds.names).filter(|&(_, &(name, named))| fits(name, named));
        Some(fitting.map(|(kind, _)| kind).collect::<Vec<u16>>()).filter(|it| !it.is_empty())
    };
    let mut found = Vec::new();
    for name in names.split(' ') {
        found.extend(match name.strip_prefix('\'').and_then(|it| it.strip_suffix('\'')) {
            Some(token) => all(&|name, named| !named && name == token),
            None if name == ANY || name == TOKEN => all(&|_, named| named == (name == ANY)),
            None => kinds.matching(name),
        }?);
    }
    Some(found)
}
