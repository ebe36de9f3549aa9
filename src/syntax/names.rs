//! Names a declaration together with its owner: `Pool::new`, where `new` alone says little.

use super::{Declaration, DeclarationKind, MARKS, Roles, SyntaxTree};
use crate::tree::NodeId;

impl SyntaxTree {
    /// Its name, after that of the type or block that it is a member of.
    pub(crate) fn qualified_name(&self, declared: &Declaration) -> String {
        let separator = self.language().rules().traits.owner_separator.as_ref();
        let separator = separator.unwrap_or(&MARKS.names.owner_separator).as_str();
        let name = self.on_one_line(declared.name);
        match self.owner(declared) {
            Some(owner) => [self.text(owner), separator, &name].concat(),
            None => name,
        }
    }

    /// The text of a name, which may run over several lines if it has arguments.
    pub(crate) fn on_one_line(&self, name: NodeId) -> String {
        Vec::from_iter(self.text(name).lines().map(str::trim)).join(" ")
    }

    /// The token that names the owner of a function or a field.
    pub(crate) fn owner(&self, declared: &Declaration) -> Option<NodeId> {
        if !matches!(declared.kind, DeclarationKind::Function | DeclarationKind::Field) {
            return None;
        }
        let around = declared.parent.map(|index| &self.declarations()[index]);
        let around = around
            .filter(|it| matches!(it.kind, DeclarationKind::Type | DeclarationKind::Container));
        // A method that stands outside its type names that itself, perhaps after a receiver.
        let holder = declared.qualifier.or(around.map(|it| it.name))?;
        let is_name = |&token: &NodeId| self.is(token, Roles::IDENTIFIER);
        match self.is_leaf(holder) {
            true => Some(holder).filter(is_name),
            false => {
                let mut names = self.leaves(holder).filter(is_name);
                let first_type = names.clone().find(|&token| self.is(token, Roles::TYPE_NAME));
                first_type.or_else(|| names.find(|&token| !self.is(token, Roles::BINDING)))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::syntax::{Document, LanguageChoice, ParseLimits};

    #[test]
    fn members_carry_their_owner() {
        for (path, text, expected) in [
            ("a.rs", "impl<T> Drop for pool::Pool<T> { fn drop() {} }", "Pool::drop"),
            ("a.rs", "fn outer() { fn inner() {} }", "inner"),
            ("a.py", "class Pool:\n    def get(self): pass\n", "Pool.get"),
            ("a.go", "package a\nfunc (p *Pool) Get() {}\n", "Pool.Get"),
            ("a.cpp", "namespace n { int Pool::get() { return 1; } }", "Pool::get"),
            ("a.cpp", "template <> struct Pool<int,\n    char> {};", "Pool<int, char>"),
            ("a.java", "class Pool { int size; }", "Pool.size"),
            ("a.json", "{\"a\": {\"b\": 1}}", "\"b\""),
        ] {
            let document = Document::from_bytes(
                path,
                text.into(),
                LanguageChoice::Detect,
                ParseLimits::default(),
            );
            let Some(tree) = document.tree() else { continue };
            assert_eq!(tree.qualified_name(tree.declarations().last().unwrap()), expected);
        }
    }
}
