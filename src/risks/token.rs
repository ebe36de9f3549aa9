//! A node of a diff, with what the checks ask of it.

use crate::diff::{Diff, Place, Side, Sides, Spot, Subject, renames, units};
use crate::syntax::{
    Declaration, DeclarationKind, Import, Location, MARKS, Reach, Roles, Symbol, SyntaxTree,
};
use crate::tree::NodeId;

/// A node in one version of a file that is code.
#[derive(Clone, Copy)]
pub(super) struct Token<'d> {
    pub diff: &'d Diff,
    pub side: Side,
    pub spot: Spot,
    pub tree: &'d SyntaxTree,
}

impl PartialEq for Token<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl<'d> Token<'d> {
    pub(super) fn new(diff: &'d Diff, side: Side, spot: Spot) -> Option<Self> {
        let tree = diff.matching.tree(side, spot.file).filter(|it| it.language().is_code())?;
        Some(Self { diff, side, spot, tree })
    }

    pub(super) fn pair(diff: &'d Diff, spots: Sides<Spot>) -> Option<Sides<Self>> {
        Sides::from_fn(|side| Self::new(diff, side, spots[side])).transposed()
    }

    /// The root of the file that a place lies in.
    pub(super) fn root(diff: &'d Diff, side: Side, file: usize) -> Option<Self> {
        Self::new(diff, side, Spot { file: file as u32, node: SyntaxTree::ROOT })
    }

    pub(super) fn key(self) -> (Side, Spot) {
        (self.side, self.spot)
    }

    pub(super) fn node(self) -> NodeId {
        self.spot.node
    }

    /// Another node of the same tree.
    pub(super) fn at(self, node: NodeId) -> Self {
        Self { spot: Spot { node, ..self.spot }, ..self }
    }

    pub(super) fn parent(self) -> Option<Self> {
        Some(self.at(self.tree.parent(self.node())?))
    }

    pub(super) fn text(self) -> &'d str {
        self.tree.text(self.node())
    }

    pub(super) fn is(self, roles: Roles) -> bool {
        self.tree.is(self.node(), roles)
    }

    pub(super) fn symbol(self) -> Option<&'d Symbol> {
        self.tree.scopes().symbol(self.node())
    }

    pub(super) fn binds(self) -> bool {
        self.tree.scopes().binds(self.node())
    }

    /// What a reader would call its symbol.
    pub(super) fn subject(self) -> Subject {
        let Some(symbol) = self.symbol() else { return Subject::Variable };
        match renames::subject(self.tree, symbol) {
            Subject::Parameter if symbol.name != self.node() && self.binds() => Subject::Variable,
            subject => subject,
        }
    }

    /// Every token that names its symbol.
    pub(super) fn mentions(self) -> impl Iterator<Item = Self> + Clone {
        let all = self.symbol().into_iter().flat_map(move |it| self.tree.scopes().mentions(it));
        all.map(move |node| self.at(node))
    }

    pub(super) fn place(self) -> Place {
        Place { file: self.spot.file as usize, range: self.tree.range(self.node()) }
    }

    pub(super) fn location(self) -> Location {
        self.diff.location(self.side, self.place()).expect("a version with a tree has a document")
    }

    pub(super) fn changes(self) -> impl Iterator<Item = usize> {
        self.diff.changes_at(self.side, self.place())
    }

    /// Whether both versions of its file have the import.
    pub(super) fn keeps(self, import: &Import) -> bool {
        import.tokens.iter().all(|&it| self.at(it).changes().next().is_none())
    }

    pub(super) fn partner(self) -> Option<Self> {
        Self::new(self.diff, self.side.other(), self.diff.matching.partner(self.side, self.spot)?)
    }

    /// Its partner, if that has the same part in the same code. One that the matching merely found
    /// in a rewritten statement is no evidence of what the author left alone.
    pub(super) fn partner_in_place(self) -> Option<Self> {
        let partner = self.partner()?;
        let is_in_place = self.parent()?.partner() == partner.parent()
            && self.tree.roles(self.node()) == partner.tree.roles(partner.node());
        is_in_place.then_some(partner)
    }

    pub(super) fn is_misread(self) -> bool {
        self.tree.is_misread(self.tree.range(self.node()))
    }

    /// Whether scopes may have tied it to `binding` by its spelling alone, though it is a type, a
    /// module, a call, a field or a word of a macro.
    pub(super) fn may_not_mean(self, binding: Self) -> bool {
        let Some(symbol) = binding.symbol() else { return false };
        let is_variable = matches!(symbol.subject, Subject::Variable | Subject::Parameter);
        let next = self.tree.token_after(self.node()).map_or("", |it| self.tree.text(it));
        let traits = &self.tree.language().rules().traits;
        if traits.types_are_values {
            // A signature is worked out before the function's own names exist.
            let owner = symbol.owner.filter(|_| symbol.reach == Reach::Local);
            let body = owner.and_then(|it| self.tree.child_with(it, Roles::BODY));
            return body.is_some_and(|body| self.node() < body);
        }
        let member = self.tree.token_after(self.node()).and_then(|it| self.tree.token_after(it));
        let leads_to_type = member.is_some_and(|it| {
            self.tree.is(it, Roles::TYPE_NAME) && self.tree.qualifier(it) == Some(self.node())
        });
        if self.is(Roles::TYPE_NAME) || next == MARKS.path_separator || leads_to_type {
            let may_be_type =
                matches!(symbol.subject, Subject::Type | Subject::Module | Subject::Import)
                    || (is_variable && symbol.reach == Reach::Global);
            return !may_be_type;
        }
        if traits.methods_are_called
            && self.is(Roles::MEMBER)
            && symbol.subject == Subject::Function
        {
            let before = self.tree.token_before(self.node()).map(|it| self.tree.text(it));
            return !self.tree.is_called(self.node()) && before != Some(&MARKS.path_separator);
        }
        let is_unparsed = self.parent().is_some_and(|it| it.is(Roles::TOKENS))
            && !MARKS.punctuation.contains(next);
        let is_call = traits.bare_methods && self.is(Roles::CALLEE);
        is_variable && (is_unparsed || is_call)
    }

    /// Whether no check can tell what it names.
    pub(super) fn is_unscoped(self) -> bool {
        let (tree, node) = (self.tree, self.node());
        let implicit_names = &tree.language().rules().traits.implicit_names;
        let is_member = tree.is_member(node) || tree.qualifier(node).is_some();
        let is_qualified = is_member && !tree.follows_receiver(node);
        is_qualified
            || self.is_option()
            || tree.is_unscoped(node)
            || implicit_names.iter().any(|it| it == self.text()) && !self.is_local()
            || tree.is(units::enclosing(tree, node), Roles::IMPORT)
            || self.is_misread()
    }

    /// Whether it is a word that a macro defines: in an attribute, or before the value of an argument.
    pub(super) fn is_option(self) -> bool {
        let (tree, node) = (self.tree, self.node());
        // The arguments of a macro are parsed where they can be, so `a = 1` may be a node among them.
        if !tree.ancestors(node).take(2).any(|it| tree.is(it, Roles::TOKENS)) {
            return false;
        }
        let around = tree.ancestors(node).skip_while(|&it| tree.is(it, Roles::TOKENS));
        let [before, after] =
            [tree.token_before(node), tree.token_after(node)].map(|it| it.map(|it| tree.text(it)));
        around.take(2).any(|it| tree.is(it, Roles::ATTRIBUTE))
            || after == Some(&MARKS.assigner)
                && (before == Some(&MARKS.separator)
                    || before == Some(&MARKS.type_parameters_opener))
    }

    /// The innermost function with a name around it.
    pub(super) fn function(self) -> Option<Self> {
        let mut around = self.tree.declarations_at(self.tree.range(self.node()).start);
        let is_around =
            |it: &&Declaration| it.kind == DeclarationKind::Function && it.name != self.node();
        around.find(is_around).map(|it| self.at(it.node))
    }

    /// Whether it names a parameter or a variable of a function.
    pub(super) fn is_local(self) -> bool {
        self.symbol().is_some_and(|it| it.reach == Reach::Local)
    }
}
