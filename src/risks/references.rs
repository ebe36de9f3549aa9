//! Finds the uses of a name that is gone, where an import or an owner ties them to its declaration.
//!
//! ```text
//! prices.py    def subtotal(cart)  to  def net_price(cart)
//! bill.py      from prices import subtotal        stale
//! rows.py      prices.subtotal(rows)              stale, if it imports prices
//! cart.py      self.offer.subtotal()              not known, so no risk
//! ```

use std::cell::{LazyCell, OnceCell};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::exports::{Address, Export, address};
use super::model::{Risk, RiskKind};
use super::modules::Importer;
use crate::diff::Subject;
use crate::syntax::{
    Document, Import, Language, Location, Roles, Start, SyntaxTree, WordFinder, normal,
};
use crate::tree::NodeId;

/// The stale uses in `documents`. A declaration in those, or in the `others`, may answer for a name.
/// `is_written` tells the tokens that the change itself wrote.
pub(super) fn find(
    exports: &[Export],
    documents: &[Arc<Document>],
    others: &[Arc<Document>],
    is_written: impl Fn(&Location) -> bool,
) -> Vec<Risk> {
    if exports.is_empty() {
        return Vec::new();
    }
    let names = exports.iter().flat_map(|it| [Some(&it.address.name), it.keyword.as_ref()]);
    let finder = WordFinder::new(names.flatten().map(String::as_str));
    let is_code = |it: &&Arc<Document>| it.language().is_some_and(Language::is_code);
    let searched = documents.iter().filter(is_code).map(|it| File::new(it, &finder, true));
    let others = others.iter().filter(is_code).map(|it| File::new(it, &finder, false));
    let files: Vec<_> = searched.chain(others).collect();
    let mut files_with = FxHashMap::<&str, Vec<&File>>::default();
    for file in &files {
        file.offsets.keys().for_each(|name| files_with.entry(name).or_default().push(file));
    }
    let mut found = Vec::new();
    for export in exports {
        let files = files_with.get(export.address.name.as_str()).into_iter().flatten().copied();
        let files = files.filter(|it| it.is_in_language_of(export));
        let namesakes = LazyCell::new(|| namesakes(export, files.clone()));
        for file in files.clone().filter(|it| it.is_searched && it.may_use(export)) {
            let Some(importer) = file.importer() else { continue };
            let name = export.keyword.as_ref().unwrap_or(&export.address.name);
            for token in file.tokens(name).filter(|&it| is_use(importer, it, export)) {
                let is_answered = export.keyword.is_none()
                    && namesakes.iter().any(|it| refers_to(importer, token, it));
                let range = importer.tree.range(token);
                let location = Location { document: file.document.clone(), range: range.clone() };
                // The name may have been freed for a built-in, which needs no import either.
                let is_meant = is_bare(importer.tree, token)
                    && is_free(importer, token)
                    && !export.is_moved
                    && is_written(&location);
                if !is_answered && !is_meant && !importer.tree.is_misread(range) {
                    found.push(Risk::new(RiskKind::StaleName, location, export.detail.clone()));
                }
            }
        }
    }
    found
}

/// A file that is parsed only if its text could hold a use.
struct File<'a> {
    document: &'a Arc<Document>,
    is_searched: bool,
    /// Where each of the names stands in it, as a whole word.
    offsets: FxHashMap<&'a str, Vec<usize>>,
    normal_text: OnceCell<String>,
    importer: OnceCell<Option<Importer<'a>>>,
}

impl<'a> File<'a> {
    fn new(document: &'a Arc<Document>, finder: &WordFinder, is_searched: bool) -> Self {
        let (mut offsets, text) = (FxHashMap::<_, Vec<_>>::default(), document.text());
        for word in finder.find(text) {
            offsets.entry(&text[word.clone()]).or_default().push(word.start);
        }
        Self {
            document,
            is_searched,
            offsets,
            normal_text: OnceCell::new(),
            importer: OnceCell::new(),
        }
    }

    fn is_in_language_of(&self, export: &Export) -> bool {
        self.document.language().is_some_and(|it| it.is_akin(export.language()))
    }

    fn may_use(&self, export: &Export) -> bool {
        let (Address { module, owner, .. }, text) = (&export.address, self.document.text());
        let normal_text = || self.normal_text.get_or_init(|| normal(text));
        export.keyword.as_ref().is_none_or(|it| self.offsets.contains_key(it.as_str()))
            && match owner {
                Some(owner) => text.contains(owner),
                None => {
                    export.language().rules().modules.global_types
                        || module.may_be_named_in(self.document.path(), normal_text)
                }
            }
    }

    fn importer(&self) -> Option<&Importer<'a>> {
        let read = || Some(Importer::new(self.document.path(), self.document.tree()?));
        self.importer.get_or_init(read).as_ref()
    }

    /// The identifiers with one of the names.
    fn tokens(&self, name: &str) -> impl Iterator<Item = NodeId> {
        self.offsets.get(name).into_iter().flatten().filter_map(move |&start| {
            let tree = self.document.tree()?;
            let token = tree.leaves_in(start..start + name.len()).next()?;
            (tree.is(token, Roles::IDENTIFIER) && tree.text(token) == name).then_some(token)
        })
    }
}

fn is_use(file: &Importer, token: NodeId, export: &Export) -> bool {
    let (tree, address) = (file.tree, &export.address);
    match export.keyword {
        Some(_) => callee_of(tree, token)
            .is_some_and(|it| tree.text(it) == address.name && calls(file, it, address)),
        // What moved away must be imported now. For a rename, scopes have answered in its own file.
        None if file.module == address.module && is_bare(tree, token) => {
            export.is_moved && is_free(file, token) && file.wildcards() == 0
        }
        None => refers_to(file, token, address),
    }
}

/// The declarations and imports that still have the name, and that a use could mean.
fn namesakes<'a>(export: &Export, files: impl Iterator<Item = &'a File<'a>>) -> Vec<Address> {
    let (mut found, Address { name, module, .. }) = (Vec::new(), &export.address);
    for file in files {
        let Some(importer) = file.importer() else { continue };
        found.extend(
            file.tokens(name).filter_map(|it| address(&importer.module, importer.tree, it)),
        );
        let passes_on = |it: &Import| it.name == Some(name) && !importer.takes_from(it, module);
        if importer.imports.iter().any(passes_on) && !module.language.rules().modules.packages {
            let module = importer.module.clone();
            found.push(Address { module, owner: None, ..export.address.clone() });
        }
    }
    found
}

/// The name that is called, for the name of one of the arguments.
fn callee_of(tree: &SyntaxTree, argument: NodeId) -> Option<NodeId> {
    if !tree.is(argument, Roles::ARGUMENT_NAME) {
        return None;
    }
    let list = tree.ancestors(argument).take(2).find(|&it| tree.is(it, Roles::ARGUMENTS))?;
    tree.leaves(tree.child_with(tree.parent(list)?, Roles::CALLEE)?).next_back()
}

fn calls(file: &Importer, callee: NodeId, address: &Address) -> bool {
    match file.tree.scopes().symbol(callee) {
        Some(symbol) if symbol.subject != Subject::Import => {
            super::exports::address(&file.module, file.tree, symbol.name).as_ref() == Some(address)
        }
        _ => refers_to(file, callee, address),
    }
}

fn is_bare(tree: &SyntaxTree, token: NodeId) -> bool {
    !tree.is_member(token)
        && !tree.is_unscoped(token)
        && !tree.is(token, Roles::ARGUMENT_NAME | Roles::BINDING | Roles::KEY)
        && tree.qualifier(token).is_none()
}

/// Whether nothing in its file declares or imports a bare name.
fn is_free(file: &Importer, token: NodeId) -> bool {
    let (tree, name) = (file.tree, file.tree.text(token));
    tree.scopes().symbol(token).is_none()
        && !file.imports.iter().flat_map(|it| &it.tokens).any(|&it| tree.text(it) == name)
}

/// Whether `token`, which has the name of a declaration, is tied to that declaration.
fn refers_to(file: &Importer, token: NodeId, address: &Address) -> bool {
    let (tree, home) = (file.tree, &address.module);
    if address.is_private && file.module != *home {
        return false;
    }
    let mut imports = file.imports.iter().filter(|it| it.last_word == Some(token));
    if let Some(import) = imports.next() {
        let path = &import.path[..import.path.len() - 1];
        return !import.is_wildcard && holds(file, import.start, path, address);
    }
    if file
        .imports
        .iter()
        .any(|it| tree.contains(it.statement, token) && tree.is(it.statement, Roles::IMPORT))
    {
        return false;
    }
    let Some(qualifier) = tree.qualifier(token) else {
        if !is_bare(tree, token) {
            return false;
        }
        if let Some(import) = file.named(&address.name, token) {
            let is_ours = tree
                .scopes()
                .symbol(token)
                .is_none_or(|it| tree.contains(import.statement, it.name));
            return is_ours
                && import.last_word.is_some_and(|it| {
                    tree.text(it) == address.name && refers_to(file, it, address)
                });
        }
        // In a type, a bare name may be a member that it inherits.
        let rules = tree.language().rules();
        let may_be_inherited = rules.traits.implicit_receiver
            && !address.is_type
            && tree
                .ancestors(token)
                .any(|it| tree.is(it, Roles::TYPE | Roles::CONTAINER | Roles::CLOSURE));
        return address.owner.is_none()
            && !may_be_inherited
            && is_free(file, token)
            && (file.module == *home || file.sees_all_of(home));
    };
    let chain = std::iter::successors(Some(qualifier), |&it| tree.qualifier(it));
    let mut chain: Vec<_> = chain.collect();
    chain.reverse();
    is_holder(file, &chain, address)
}

/// Whether the names before a member, such as `shop.prices`, spell what holds the declaration.
fn is_holder(file: &Importer, chain: &[NodeId], address: &Address) -> bool {
    let (tree, head) = (file.tree, chain[0]);
    let (start, chain) = tree.path_start(chain);
    if chain.iter().any(|&it| !tree.is(it, Roles::IDENTIFIER)) {
        return false;
    }
    let mut path: Vec<_> = chain.iter().flat_map(|&it| tree.text(it).split('.')).collect();
    if start != Start::Anywhere {
        return holds(file, start, &path, address);
    }
    if file.module == address.module && address.table.as_deref().is_some_and(|it| path == [it]) {
        return true;
    }
    let symbol = tree.scopes().symbol(head);
    let import = file.named(path[0], head);
    if let Some(import) =
        import.filter(|it| symbol.is_none_or(|symbol| tree.contains(it.statement, symbol.name)))
    {
        path.splice(..1, import.path.iter().copied());
        return holds(file, import.start, &path, address);
    }
    if symbol.is_some_and(|it| !matches!(it.subject, Subject::Type | Subject::Module)) {
        return false;
    }
    if address.owner.is_some() && address.owner.as_deref() == path.last().copied() {
        let is_visible = match symbol {
            Some(it) if it.subject == Subject::Type => file.module == address.module,
            _ => file.module == address.module || file.sees_all_of(&address.module),
        };
        if is_visible || symbol.is_none() && tree.language().rules().modules.global_types {
            return true;
        }
    }
    // `import shop.prices` names the module by its whole path, and `mod prices;` declares it.
    let is_imported = file.imports.iter().any(|it| it.path.len() > 1 && path.starts_with(&it.path));
    match symbol {
        Some(it) => it.subject == Subject::Module && holds(file, Start::Module(0), &path, address),
        None => is_imported && holds(file, Start::Anywhere, &path, address),
    }
}

/// Whether a path names the owner of a declaration, or its module if it has no owner.
fn holds(file: &Importer, start: Start, path: &[&str], address: &Address) -> bool {
    let leads = |path| file.module.leads_to(start, path, &address.module);
    match (&address.owner, path.split_last()) {
        (None, _) => leads(path),
        // A file may be the type itself.
        (Some(owner), Some((last, module))) => last == owner && (leads(module) || leads(path)),
        (Some(_), None) => false,
    }
}
