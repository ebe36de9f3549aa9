//! One version of one file: its text at once, and its lines and tree when they are first needed.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::charsets::form_shown;
use super::decode::{Form, decode, guess, share_a_line};
use super::edits::History;
use super::guard::Pulse;
use super::parse::{self, Parsed, Request, Start};
use super::{
    Counting, Language, LanguageChoice, LineIndex, Position, ReadingNote, SyntaxTree, pack, pieces,
};

/// Whoever reads a file must refuse one larger than this. Offsets are stored in 32 bits.
pub(crate) const MAX_INPUT_BYTES: u64 = 256 << 20;

/// Past these limits a document has no tree, and is compared as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ParseLimits {
    /// The setting `limits.parse-size`, in bytes.
    pub size: u64,
    /// The setting `limits.parse-work`, in parser steps for each byte.
    pub work: u64,
}

impl Default for ParseLimits {
    fn default() -> Self {
        Self { size: 16 << 20, work: 10 }
    }
}

/// A file's content. Making one never fails.
#[derive(Debug)]
pub(crate) struct Document {
    path: PathBuf,
    /// Empty for a binary file.
    text: Arc<String>,
    form: Form,
    binary: Option<Vec<u8>>,
    language: Option<&'static Language>,
    limits: ParseLimits,
    is_editable: bool,
    is_provisional: bool,
    lines: OnceLock<LineIndex>,
    /// For a buffer that [`Self::afresh`] has yet to parse.
    history: Option<History>,
    parsed: OnceLock<Option<Parsed>>,
    pulse: Arc<Pulse>,
}

impl Document {
    /// Decodes a file. `path` is what reports call it, and nothing is read from there.
    pub(crate) fn from_bytes(
        path: impl Into<PathBuf>,
        bytes: Vec<u8>,
        language: LanguageChoice,
        limits: ParseLimits,
    ) -> Self {
        match decode(bytes) {
            Ok((text, form)) => {
                Self { form, ..Self::new(path.into(), Arc::new(text), language, limits) }
            }
            Err(bytes) => {
                let empty = Self::new(path.into(), Arc::default(), LanguageChoice::Text, limits);
                Self { binary: Some(bytes), ..empty }
            }
        }
    }

    /// Reads two versions of a file in one encoding, unless each tells its own. With a guess for each,
    /// equal bytes could be different text, and different bytes the same text.
    pub(crate) fn read_alike(old: &mut Arc<Self>, new: &mut Arc<Self>) {
        if let [Form::Guessed(first), Form::Guessed(second)] = [old.form, new.form]
            && first != second
        {
            let form = Form::Guessed(guess(&[&old.bytes(), &new.bytes()]));
            (*old, *new) = (old.read_in(form), new.read_in(form));
        }
        *old = old.read_like(new);
        *new = new.read_like(old);
    }

    /// The same bytes, read as another version of the file was if that is the better way.
    pub(crate) fn read_like(self: &Arc<Self>, other: &Self) -> Arc<Self> {
        // One stray byte makes a file in UTF-8 invalid, and leaves its other lines as they were.
        let is_damaged_copy = || {
            self.form == Form::Plain
                && other.form.is_legacy()
                && share_a_line(self.text.as_bytes(), &other.bytes())
        };
        if self.form.yields_to(other.form) || is_damaged_copy() {
            return self.read_in(other.form);
        }
        self.clone()
    }

    /// The same bytes, read in a legacy form if that loses nothing.
    pub(crate) fn read_in(self: &Arc<Self>, form: Form) -> Arc<Self> {
        if form == self.form || self.text.is_ascii() {
            return self.clone();
        }
        match form.charset().decode(&self.bytes()) {
            Some(text) => Arc::new(Self { text: text.into(), form, ..self.read_as(self.language) }),
            None => self.clone(),
        }
    }

    /// The content as it is stored. A buffer that its encoding cannot hold has no bytes.
    pub(crate) fn bytes(&self) -> Vec<u8> {
        self.binary.clone().or_else(|| self.form.encode(&self.text)).unwrap_or_default()
    }

    /// The form in which an editor has read this file, by the text that it shows.
    pub(crate) fn form_shown(&self, shown: &str) -> Form {
        form_shown(&self.text, self.form, shown)
    }

    /// Takes an editor's buffer as it is, and will keep what [`Self::edited`] needs.
    pub(crate) fn from_buffer(
        path: impl Into<PathBuf>,
        text: String,
        language: LanguageChoice,
        limits: ParseLimits,
    ) -> Self {
        Self { is_editable: true, ..Self::new(path.into(), Arc::new(text), language, limits) }
    }

    /// The same buffer, for a file that its editor stores in `form`.
    pub(crate) fn stored_in(self, form: Form) -> Self {
        Self { form, ..self }
    }

    fn new(
        path: PathBuf,
        text: Arc<String>,
        language: LanguageChoice,
        limits: ParseLimits,
    ) -> Self {
        let language = language.decide(&path, &text);
        Self {
            path,
            text,
            form: Form::Plain,
            binary: None,
            language,
            limits,
            is_editable: false,
            is_provisional: false,
            lines: OnceLock::new(),
            history: None,
            parsed: OnceLock::new(),
            pulse: Arc::default(),
        }
    }

    /// The same content, not yet parsed, to be read as `language`.
    pub(crate) fn read_as(&self, language: Option<&'static Language>) -> Self {
        let fresh =
            Self::new(self.path.clone(), self.text.clone(), LanguageChoice::Text, self.limits);
        Self {
            language,
            form: self.form,
            binary: self.binary.clone(),
            is_editable: self.is_editable,
            ..fresh
        }
    }

    /// The next version of a buffer, parsed at once and reusing what the edit left alone.
    pub(crate) fn edited(&self, text: String) -> Self {
        let mut next = Self::from_buffer(&self.path, text, LanguageChoice::Text, self.limits);
        (next.language, next.form) = (self.language, self.form);
        if let Some(history) = self.history() {
            let parsed = next.parse(Start::Edit(history));
            next.is_provisional = parsed.as_ref().is_none_or(|parsed| parsed.tree.is_broken());
            next.parsed = OnceLock::from(parsed);
        }
        next
    }

    /// The same version of a buffer, to be parsed from scratch when its tree is first needed.
    pub(crate) fn afresh(&self) -> Self {
        Self { history: self.history(), ..self.read_as(self.language) }
    }

    fn history(&self) -> Option<History> {
        self.parsed.get()?.as_ref()?.history.clone()
    }

    /// Whether a fresh parse could give another tree: recovery from errors depends on the edits made.
    pub(crate) fn is_provisional(&self) -> bool {
        self.is_provisional
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// The text in UTF-8, without a byte order mark. It is empty for a binary file.
    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn form(&self) -> Form {
        self.form
    }

    /// Whether it is an editor's buffer.
    pub(crate) fn is_editable(&self) -> bool {
        self.is_editable
    }

    pub(crate) fn is_binary(&self) -> bool {
        self.binary.is_some()
    }

    /// Whether both were made from the same bytes.
    pub(crate) fn has_same_bytes(&self, other: &Self) -> bool {
        self.text == other.text && self.form == other.form && self.binary == other.binary
    }

    pub(crate) fn language(&self) -> Option<&'static Language> {
        self.language
    }

    /// The tree, parsed on the first call; `None` without a grammar or past a limit.
    pub(crate) fn tree(&self) -> Option<&SyntaxTree> {
        let parsed = self.parsed.get_or_init(|| self.parse(self.first_start()));
        parsed.as_ref().map(|parsed| &*parsed.tree)
    }

    /// Parses two versions of one file side by side, and says whether both have a tree.
    pub(crate) fn parse_both(old: &Self, new: &Self) -> bool {
        if let Some(requests) = Self::requests(old, new) {
            let _stage = tracing::debug_span!("parse").entered();
            let [old_parsed, new_parsed] =
                pieces::parse(&requests).unwrap_or_else(|| parse::parse(requests));
            old.parsed.get_or_init(|| old_parsed);
            new.parsed.get_or_init(|| new_parsed);
        }
        old.tree().is_some() && new.tree().is_some()
    }

    /// The same with less work but no sooner, by reusing the old tree: for when all cores are busy.
    /// There are many files then, so the trees are packed.
    pub(crate) fn parse_in_turn(old: &Self, new: &Self) -> bool {
        // A text without a last line break may be parsed with one, and that tree cannot be edited.
        if let Some([first, mut second]) = Self::requests(old, new)
            && old.text.ends_with('\n')
            && !first.keep_history
            && !second.keep_history
        {
            let _stage = tracing::debug_span!("parse").entered();
            let [mut parsed] = parse::parse([Request { keep_history: true, ..first }]);
            if let Some(history) = parsed.as_mut().and_then(|parsed| parsed.history.take()) {
                second.start = Start::Twin(history.last);
            }
            let [other] = parse::parse([second]);
            let [old_parsed, new_parsed] = pack::pack([parsed, other]);
            old.parsed.get_or_init(|| old_parsed);
            new.parsed.get_or_init(|| new_parsed);
        }
        old.parse_packed() && new.parse_packed()
    }

    /// Parses one of many files, and says whether it has a tree.
    pub(crate) fn parse_packed(&self) -> bool {
        let parse = || pack::pack([self.parse(self.first_start())]).into_iter().flatten().next();
        self.parsed.get_or_init(parse).is_some()
    }

    /// For two versions that are both still to be parsed, in one language.
    fn requests(old: &Self, new: &Self) -> Option<[Request; 2]> {
        let is_due = |it: &Self| it.parsed.get().is_none() && it.language == new.language;
        let request = |it: &Self| it.request(it.first_start()).filter(|_| is_due(it));
        Some([request(old)?, request(new)?])
    }

    fn first_start(&self) -> Start {
        self.history.clone().map_or(Start::Scratch, Start::Review)
    }

    /// `None` without a grammar, or past the limit on size.
    fn request(&self, start: Start) -> Option<Request> {
        Some(Request {
            language: self.language.filter(|_| self.text.len() as u64 <= self.limits.size)?,
            text: self.text.clone(),
            start,
            keep_history: self.is_editable,
            steps_per_byte: self.limits.work,
            pulse: self.pulse.clone(),
        })
    }

    fn parse(&self, start: Start) -> Option<Parsed> {
        let _stage = tracing::debug_span!("parse").entered();
        let [parsed] = parse::parse([self.request(start)?]);
        parsed
    }

    /// What a reader should know: a guessed encoding and, once parsed, an error or a limit reached.
    pub(crate) fn notes(&self) -> Vec<ReadingNote> {
        let parsing = match self.parsed.get().filter(|_| self.language.is_some()) {
            None => None,
            Some(Some(Parsed { tree, .. })) => {
                tree.first_error().map(|at| ReadingNote::ParseError { line: self.line_of(at) })
            }
            Some(None) if self.text.len() as u64 > self.limits.size => {
                Some(ReadingNote::TooLarge { most_bytes: self.limits.size })
            }
            Some(None) if self.pulse.is_abandoned() => Some(ReadingNote::RecoveryAbandoned),
            Some(None) if self.pulse.exceeds_scanner() => Some(ReadingNote::ExceedsScanner),
            Some(None) => Some(ReadingNote::OverBudget { steps_per_byte: self.limits.work }),
        };
        self.form.note().into_iter().chain(parsing).collect()
    }

    fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| LineIndex::new(&self.text))
    }

    /// See [`LineIndex::count`].
    pub(crate) fn line_count(&self) -> usize {
        self.lines().count(&self.text)
    }

    /// The line that holds `offset`, counted from 0.
    pub(crate) fn line_of(&self, offset: usize) -> usize {
        self.lines().line_of(offset)
    }

    /// See [`LineIndex::line_from`].
    pub(crate) fn line_from(&self, line: usize, offset: usize) -> usize {
        self.lines().line_from(line, offset)
    }

    /// See [`LineIndex::line`].
    pub(crate) fn line(&self, line: usize) -> Range<usize> {
        self.lines().line(&self.text, line)
    }

    /// See [`LineIndex::position`].
    pub(crate) fn position(&self, offset: usize, counting: impl Into<Counting>) -> Position {
        self.lines().position(&self.text, offset, counting)
    }

    /// See [`LineIndex::offset`].
    pub(crate) fn offset(&self, position: Position, counting: impl Into<Counting>) -> usize {
        self.lines().offset(&self.text, position, counting)
    }
}
