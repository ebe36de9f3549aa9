//! Lists the names that other code can no longer use, since the change renamed or moved them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::model::{Meaning, RiskDetail};
use super::modules::Importers;
use super::renamed::{Renames, possible_aliases};
use super::token::Token;
use crate::diff::{ChangeKind, Detail, Diff, Side, Sides, Subject, units};
use crate::syntax::{
    Declaration, DeclarationKind, Language, MARKS, Module, Reach, Roles, SyntaxTree,
};
use crate::tree::NodeId;

/// A declaration as other files name it.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Address {
    pub module: Module,
    /// The type or module that it is a member of.
    pub owner: Option<String>,
    /// The variable that its own file keeps it in, where others take that for the module.
    pub table: Option<String>,
    pub name: String,
    pub is_type: bool,
    pub is_private: bool,
}

/// A name that is gone: that of a declaration, or of one of its parameters.
#[derive(Clone, Debug)]
pub(crate) struct Export {
    pub(super) address: Address,
    /// The old name of the parameter, which calls may use as a keyword.
    pub(super) keyword: Option<String>,
    /// It has kept its name, and is in another file.
    pub(super) is_moved: bool,
    /// What is said of each use.
    pub(super) detail: RiskDetail,
}

impl Export {
    /// A word that every file has which uses it; `None` if no other file can.
    pub(crate) fn word(&self) -> Option<&str> {
        let Address { name, is_private, .. } = &self.address;
        (!is_private).then_some(name)
    }

    pub(crate) fn language(&self) -> &'static Language {
        self.address.module.language
    }
}

pub(super) fn lost<'d>(
    diff: &'d Diff,
    renames: &Renames<'d>,
    importers: &Importers<'d>,
) -> Vec<Export> {
    let module = |token| &importers.of(token).module;
    let mut gone = Vec::new();
    gone.extend(renames.all.iter().filter_map(|&it| Some((it.old, of_rename(it, module)?))));
    for change in diff.changes.iter().filter(|it| it.kind == ChangeKind::Move) {
        let Detail::Siblings(roots) = &change.detail else { continue };
        for root in roots.iter().filter(|it| it.old.file != it.new.file) {
            let root = Token::pair(diff, *root);
            gone.extend(root.and_then(|it| Some((it.old, of_move(it, it.map(module))?))));
        }
    }
    // An alias, an export, a table or a wildcard that the change writes may keep a name alive.
    let mut written = FxHashMap::default();
    gone.retain(|&(old, ref export)| {
        let Some(new) = Token::root(diff, Side::New, old.spot.file as usize) else { return true };
        let words = written.entry(old.spot.file).or_insert_with(|| words_on_changed_lines(new));
        !words.contains(export.address.name.as_str())
            && !importers.of(new).imports.iter().any(|it| it.is_wildcard && !new.keeps(it))
    });
    // A function may still take the old keyword from the rest of its arguments, by a string.
    let mut aliases = FxHashMap::<_, FxHashSet<_>>::default();
    let keywords = renames.all.iter().filter_map(|&it| {
        let export = of_keyword(it, module)?;
        let aliases =
            aliases.entry(it.new.spot.file).or_insert_with(|| possible_aliases(it.new).collect());
        (!aliases.contains(it.old.text())).then_some(export)
    });
    gone.into_iter().map(|it| it.1).chain(keywords).collect()
}

/// Those of code and strings, in the new version of a file.
fn words_on_changed_lines(root: Token<'_>) -> FxHashSet<&str> {
    let (tree, file) = (root.tree, &root.diff.files[root.spot.file as usize]);
    let (mut found, mut done) = (FxHashSet::default(), 0);
    let Some(document) = &file.documents.new else { return found };
    for span in file.spans.new.iter().filter(|it| it.change.is_some()) {
        let [first, last] = [span.range.start, span.range.end - 1].map(|it| document.line_of(it));
        let lines = document.line(first).start.max(done)..document.line(last).end;
        for token in tree.leaves_in(lines.clone()).filter(|&it| !tree.is(it, Roles::COMMENT)) {
            let text = tree.text(token);
            found.insert(if tree.is(token, Roles::STRING) { MARKS.unquoted(text) } else { text });
        }
        done = lines.end;
    }
    found
}

/// The declaration whose name is this token, if code outside its own body can name it.
pub(super) fn address(module: &Module, tree: &SyntaxTree, name: NodeId) -> Option<Address> {
    let declared = tree.declarations_at(tree.range(name).start).find(|it| it.name == name)?;
    let symbol = tree.scopes().symbol(name).filter(|it| it.reach != Reach::Local)?;
    let modules = &tree.language().rules().modules;
    let parent = declared.parent.map(|index| &tree.declarations()[index]);
    let holder = parent.filter(|it| !tree.is(it.name, Roles::PACKAGE));
    // A table of functions is the module itself to those that import it.
    let is_module = declared.qualifier.is_some() && holder.is_none() && modules.statics.is_empty();
    let owner = match is_module {
        true => None,
        false => tree.owner(declared).or(holder.map(|it| it.name)),
    };
    if owner.is_none() && holder.is_some() {
        return None;
    }
    let last_word = |it: NodeId| tree.text(it).rsplit(['.', ':']).next().map(str::to_owned);
    Some(Address {
        module: module.clone(),
        owner: owner.and_then(last_word),
        table: declared.qualifier.filter(|_| is_module).and_then(last_word),
        name: tree.text(name).to_owned(),
        is_type: matches!(symbol.subject, Subject::Type | Subject::Module),
        is_private: has_word(tree, declared, &modules.private),
    })
}

/// Whether one of `wanted` stands before the name of a declaration.
fn has_word(tree: &SyntaxTree, declared: &Declaration, wanted: &[String]) -> bool {
    let mut header = units::own_tokens(tree, declared.node).take_while(|&it| it < declared.name);
    header.any(|token| wanted.iter().any(|it| it == tree.text(token)))
}

/// Whether a member is only ever reached through an object, whose type no check knows.
fn needs_object(tree: &SyntaxTree, name: NodeId) -> bool {
    let Some(declared) = tree.declarations_at(tree.range(name).start).next() else { return true };
    let statics = &tree.language().rules().modules.statics;
    let parent = declared.parent.map(|index| &tree.declarations()[index]);
    let first_parameters = declared.parameters.into_iter().flat_map(|it| tree.leaves(it).take(4));
    let is_static = statics.is_empty()
        || declared.kind == DeclarationKind::Type
        || [Some(declared), parent].into_iter().flatten().any(|it| has_word(tree, it, statics));
    !is_static || first_parameters.into_iter().any(|it| tree.is_receiver(it))
}

fn of_rename<'d: 'm, 'm>(
    pair: Sides<Token<'d>>,
    module: impl Fn(Token<'d>) -> &'m Module,
) -> Option<Export> {
    let Sides { old, new } = pair;
    old.symbol().filter(|it| it.reach != Reach::Local)?;
    let address = address(module(old), old.tree, old.node())?;
    if address.owner.is_some() && needs_object(old.tree, old.node()) {
        return None;
    }
    let was = Meaning::Renamed {
        subject: old.subject(),
        name: new.location(),
        old_name: old.text().to_owned(),
    };
    let detail = RiskDetail::Name(Sides { old: was, new: Meaning::Missing });
    Some(Export { address, keyword: None, is_moved: false, detail })
}

fn of_move(roots: Sides<Token>, modules: Sides<&Module>) -> Option<Export> {
    let names = roots.map(|it| Some(it.at(it.tree.declaration_of(it.node())?.name)));
    let Sides { old, new } = names.transposed()?;
    let address = address(modules.old, old.tree, old.node())?;
    let is_in_package = modules.new.shares_package_with(modules.old);
    if address.owner.is_some()
        || old.text() != new.text()
        || is_in_package
        || old.tree.language().rules().modules.imports_everything
    {
        return None;
    }
    let was = Meaning::Moved { subject: old.subject(), name: new.location() };
    let detail = RiskDetail::Name(Sides { old: was, new: Meaning::Missing });
    Some(Export { address, keyword: None, is_moved: true, detail })
}

/// A parameter, or a field that a constructor takes by name.
fn of_keyword<'d: 'm, 'm>(
    pair: Sides<Token<'d>>,
    module: impl Fn(Token<'d>) -> &'m Module,
) -> Option<Export> {
    let Sides { old, new } = pair;
    let (tree, symbol) = (new.tree, new.symbol()?);
    let has_label = new.parent().and_then(|it| tree.child_with(it.node(), Roles::ARGUMENT_NAME));
    if !tree.language().rules().has_role(Roles::ARGUMENT_NAME) || has_label.is_some() {
        return None;
    }
    let mut around = tree.declarations_at(tree.range(new.node()).start);
    let mut callee = around.find(|it| it.name != new.node())?;
    let is_constructor = |it: &Declaration| units::is_constructor(tree, it);
    let takes_it = match symbol.subject {
        Subject::Parameter => callee.parameters.is_some_and(|it| tree.contains(it, new.node())),
        Subject::Field => {
            let members =
                tree.declarations().iter().filter(|it| tree.contains(callee.node, it.node));
            let is_parameter =
                tree.ancestors(new.node()).take(3).any(|it| tree.is(it, Roles::PARAMETERS));
            callee.kind == DeclarationKind::Type
                && (is_parameter || !members.into_iter().any(is_constructor))
        }
        _ => false,
    };
    if is_constructor(callee) {
        callee = &tree.declarations()[callee.parent?];
    }
    // An overload, or the function itself, may still have a parameter of that name.
    let namesakes = new
        .at(callee.name)
        .mentions()
        .filter(|it| it.binds())
        .filter_map(|it| it.symbol().and(it.parent()));
    let has_old_name = |it: Token| {
        let symbols = tree.scopes().symbols_in(tree, it.node()).iter();
        symbols
            .into_iter()
            .any(|it| it.subject == symbol.subject && tree.text(it.name) == old.text())
    };
    if !takes_it || namesakes.chain([new.at(callee.node)]).any(has_old_name) {
        return None;
    }
    let function = tree.text(callee.name).to_owned();
    Some(Export {
        address: address(module(new), tree, callee.name)?,
        keyword: Some(old.text().to_owned()),
        is_moved: false,
        detail: RiskDetail::Keyword { function, parameter: new.location() },
    })
}
