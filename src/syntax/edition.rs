//! Tells one release of a grammar from another.

use super::Language;

impl Language {
    /// Numbers that change with the grammar. A lock file says more, but `cargo install` ignores it.
    pub(crate) fn edition(&self) -> [usize; 6] {
        let Some(grammar) = self.grammar() else { return [0; 6] };
        let version =
            grammar.metadata().map(|it| [it.major_version, it.minor_version, it.patch_version]);
        let [major, minor, patch] = version.unwrap_or_default().map(usize::from);
        let tables =
            [grammar.node_kind_count(), grammar.field_count(), grammar.parse_state_count()];
        [major, minor, patch, tables[0], tables[1], tables[2]]
    }
}
