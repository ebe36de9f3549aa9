//! An open file: the editor's text, and the parsed document that follows it.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use crate::diff::FilePair;
use crate::syntax::{
    Counting, Document, Form, Language, LanguageChoice, LineIndex, MAX_INPUT_BYTES, ParseLimits,
    Position,
};

pub(crate) struct Buffer {
    /// The editor's idea of the language, for a file whose name and shebang say nothing.
    language: Option<&'static Language>,
    /// The project's idea of it, which comes first.
    choice: LanguageChoice,
    text: String,
    /// It lags behind `text` until the next diff needs it, so a burst of edits is parsed once.
    document: Option<Arc<Document>>,
    opened_text: String,
    opened: Option<Arc<Document>>,
    /// How the editor has read the file, and the file from which that was told.
    form: Form,
    on_disk: Option<Arc<Document>>,
    /// The base as it was given, and as it is read in that form.
    base: Option<[Arc<Document>; 2]>,
}

impl Buffer {
    pub(crate) fn new(text: String, language: Option<&'static Language>) -> Self {
        Self {
            language,
            choice: LanguageChoice::Detect,
            opened_text: text.clone(),
            text,
            document: None,
            opened: None,
            form: Form::Plain,
            on_disk: None,
            base: None,
        }
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(super) fn is_too_large(&self) -> bool {
        self.text.len() as u64 > MAX_INPUT_BYTES
    }

    /// Puts `text` in the place of `range`, or of everything.
    pub(crate) fn edit(
        &mut self,
        range: Option<Range<Position>>,
        counting: Counting,
        text: String,
    ) {
        let Some(range) = range else {
            self.text = text;
            return;
        };
        let lines = LineIndex::new(&self.text);
        let [start, end] =
            [range.start, range.end].map(|at| lines.offset(&self.text, at, counting));
        let (start, end) = (start.min(end), end.max(start));
        // An editor that reads its file again in another encoding replaces all lines that are not in ASCII.
        if text.contains('\n') && self.text[..start].is_ascii() && self.text[end..].is_ascii() {
            self.on_disk = None;
        }
        self.text.replace_range(start..end, &text);
    }

    /// The base of a stored file, read as the editor has read the file. Otherwise text that nobody
    /// edited would look changed, and a revert would write other bytes than the base has.
    pub(super) fn base(&mut self, stored: &FilePair) -> Option<Arc<Document>> {
        let on_disk = stored.new.as_ref().or(stored.old.as_ref())?;
        // Typing tells nothing of an encoding, so the form is only told anew when the file is.
        let is_known = |it: &Arc<Document>| Arc::ptr_eq(it, on_disk) || it.has_same_bytes(on_disk);
        if !self.on_disk.as_ref().is_some_and(is_known) {
            let form = on_disk.form_shown(&self.text);
            if form != self.form {
                (self.form, self.document, self.base) = (form, None, None);
            }
        }
        self.on_disk = Some(on_disk.clone());
        let given = stored.old.as_ref()?;
        self.base.take_if(|[known, _]| !Arc::ptr_eq(known, given));
        let read = || given.read_like(&on_disk.read_in(self.form));
        let [_, read] = self.base.get_or_insert_with(|| [given.clone(), read()]);
        Some(read.clone())
    }

    /// The current text, parsed by reusing the last version's tree.
    pub(super) fn document(&mut self, path: &Path, limits: ParseLimits) -> Arc<Document> {
        let document = match self.document.take() {
            Some(last) if last.text() == self.text => last,
            Some(last) if last.language().is_some() => Arc::new(last.edited(self.text.clone())),
            _ => self.read(path, &self.text, limits),
        };
        self.document.insert(document).clone()
    }

    /// The text as it was opened, which is the base outside git.
    pub(super) fn opened(&mut self, path: &Path, limits: ParseLimits) -> Arc<Document> {
        let opened =
            self.opened.take().unwrap_or_else(|| self.read(path, &self.opened_text, limits));
        self.opened.insert(opened).clone()
    }

    fn read(&self, path: &Path, text: &str, limits: ParseLimits) -> Arc<Document> {
        let language = Language::detect(path, text)
            .or(self.language)
            .map_or(LanguageChoice::Text, LanguageChoice::Given);
        let document =
            Document::from_buffer(path, text.to_owned(), self.choice.or(language), limits);
        Arc::new(document.stored_in(self.form))
    }

    pub(super) fn choose(&mut self, choice: LanguageChoice) {
        if std::mem::replace(&mut self.choice, choice) != choice {
            self.forget_documents();
        }
    }

    /// The document again, not yet parsed, if a parse from scratch might give another tree.
    pub(super) fn to_reparse(&self) -> Option<Arc<Document>> {
        let provisional = self.document.as_ref().filter(|document| document.is_provisional())?;
        Some(Arc::new(provisional.afresh()))
    }

    /// Takes a document from [`Self::to_reparse`], and says whether it was still of use.
    pub(super) fn adopt(&mut self, fresh: Arc<Document>) -> bool {
        let is_current = self
            .document
            .as_ref()
            .is_some_and(|it| it.is_provisional() && it.text() == fresh.text());
        if is_current {
            self.document = Some(fresh);
        }
        is_current
    }

    /// Drops the documents, which were made under another path or other settings.
    pub(super) fn forget_documents(&mut self) {
        (self.document, self.opened) = (None, None);
    }
}
