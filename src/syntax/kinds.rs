//! Numbers the kinds of node by their names, so that the dialects of a language share the numbers.

use rustc_hash::FxHashMap;
use tree_sitter::Language as Grammar;

/// The kinds of one grammar among those of its family.
#[derive(Clone)]
pub(super) struct Kinds<'g> {
    pub grammar: Option<&'g Grammar>,
    /// For each number, the kind's name and whether the grammar calls it named.
    pub names: Vec<(&'g str, bool)>,
    /// Our number for each of the grammar's own.
    pub numbers: Vec<u16>,
    /// Only the kinds that can be in this grammar's trees.
    by_name: FxHashMap<(&'g str, bool), u16>,
}

impl<'g> Kinds<'g> {
    /// `family` holds the grammars of all dialects, in the same order for each.
    pub(super) fn of(grammar: &'g Grammar, family: &'g [Grammar]) -> Self {
        let (mut names, mut known) = (Vec::new(), FxHashMap::default());
        let mut number = |name| {
            *known.entry(name).or_insert_with(|| {
                names.push(name);
                (names.len() - 1) as u16
            })
        };
        family.iter().flat_map(names_in).for_each(|name| _ = number(name));
        let numbers: Vec<u16> = names_in(grammar).map(number).collect();
        let own = (0..).zip(names_in(grammar).zip(numbers.iter().copied()));
        let visible = own.filter(|&(kind, _)| grammar.node_kind_is_visible(kind));
        let by_name = visible.map(|(_, entry)| entry).collect();
        Self { grammar: Some(grammar), names, numbers, by_name }
    }

    /// The kinds of a reader that is no grammar, and that gives each node its roles itself.
    pub(super) fn listed(names: &[&'g str]) -> Self {
        let names = names.iter().map(|&name| (name, true)).collect();
        Self { grammar: None, names, numbers: Vec::new(), by_name: FxHashMap::default() }
    }

    /// The same, with the kinds that rules make up.
    pub(super) fn with(mut self, names: impl Iterator<Item = &'g str>) -> Self {
        for name in names {
            self.by_name.entry((name, true)).or_insert_with(|| {
                self.names.push((name, true));
                (self.names.len() - 1) as u16
            });
        }
        self
    }

    /// The named kinds that fit `pattern`, or else the token that it spells.
    pub(super) fn matching(&self, pattern: &str) -> Option<Vec<u16>> {
        let Some(suffix) = pattern.strip_prefix('*').filter(|suffix| suffix.starts_with('_'))
        else {
            let kind = self.by_name.get(&(pattern, true)).or(self.by_name.get(&(pattern, false)));
            return kind.map(|&kind| vec![kind]);
        };
        let fitting =
            self.by_name.iter().filter(|((name, named), _)| *named && name.ends_with(suffix));
        Some(fitting.map(|(_, &kind)| kind).collect::<Vec<_>>()).filter(|all| !all.is_empty())
    }
}

fn names_in(grammar: &Grammar) -> impl Iterator<Item = (&str, bool)> {
    let name =
        |kind| (grammar.node_kind_for_id(kind).unwrap_or(""), grammar.node_kind_is_named(kind));
    (0..grammar.node_kind_count() as u16).map(name)
}
