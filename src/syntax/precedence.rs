//! A language's own table of precedence, from its rules. A grammar's is often wrong.

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::kinds::Kinds;

/// A kind of node, and perhaps the kind of a child that it must have.
pub(super) type Shape = (u16, Option<u16>);

/// One `[[precedence]]` of a rules file.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Level {
    /// A higher level binds more tightly.
    level: u8,
    /// The side on which an operand of the same level needs no brackets.
    groups: Option<Edge>,
    /// Expressions, as `kind` or `kind > operator`.
    #[serde(default)]
    operators: Vec<String>,
    /// Where this level and all higher ones need no brackets: in `kind`, or after `kind > token`.
    #[serde(default)]
    places: Vec<String>,
}

/// One `[[needed_brackets]]` of a rules file: brackets that matter whatever the precedence.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Exception {
    around: Vec<String>,
    within: Vec<String>,
    /// Only where the one is at this edge of the other.
    at: Option<Edge>,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "lowercase")]
pub(super) enum Edge {
    Left,
    Right,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Operator {
    pub level: u8,
    pub groups: Option<Edge>,
}

#[derive(Debug)]
pub(super) struct NeededBrackets {
    pub around: Vec<Shape>,
    pub within: Vec<Shape>,
    pub at: Option<Edge>,
}

#[derive(Debug, Default)]
pub(super) struct Precedence {
    pub operators: FxHashMap<Shape, Operator>,
    pub places: FxHashMap<Shape, u8>,
    pub needed: Vec<NeededBrackets>,
}

impl Precedence {
    /// Where two selectors name one shape, the later holds.
    pub(super) fn add(
        &mut self,
        levels: &[Level],
        exceptions: &[Exception],
        kinds: &Kinds,
        mistakes: &mut Vec<String>,
    ) {
        let mut shapes = |selectors: &[String]| {
            let mut found = Vec::new();
            for selector in selectors {
                match shapes_of(selector, kinds) {
                    Some(shapes) => found.extend(shapes),
                    None => mistakes.push(format!("precedence: {selector}")),
                }
            }
            found
        };
        for &Level { level, groups, ref operators, ref places } in levels {
            let operator = Operator { level, groups };
            self.operators.extend(shapes(operators).into_iter().map(|shape| (shape, operator)));
            self.places.extend(shapes(places).into_iter().map(|shape| (shape, level)));
        }
        for Exception { around, within, at } in exceptions {
            self.needed.push(NeededBrackets {
                around: shapes(around),
                within: shapes(within),
                at: *at,
            });
        }
    }
}

/// `kind`, or `kind > a b c` for that kind with any of these children.
fn shapes_of(selector: &str, kinds: &Kinds) -> Option<Vec<Shape>> {
    let Some((parent, children)) = selector.split_once(" > ") else {
        return Some(kinds.matching(selector)?.into_iter().map(|kind| (kind, None)).collect());
    };
    let (parents, mut shapes) = (kinds.matching(parent)?, Vec::new());
    for name in children.split(' ') {
        for child in kinds.matching(name)? {
            shapes.extend(parents.iter().map(|&parent| (parent, Some(child))));
        }
    }
    Some(shapes)
}
