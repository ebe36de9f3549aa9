//! Stops a parse before the state of its scanner outgrows tree-sitter's buffer.
//!
//! After each token a scanner saves what is open, such as strings or levels of indentation, in 1,024
//! bytes. With more to save, some scanners abort, some write past the buffer, and others forget what
//! was open. The text does not tell how much that is, and tree-sitter has no hook for it. So the
//! parser gets a copy of the grammar's table, in which one function is replaced by one that measures.

use std::cell::Cell;
use std::ffi::{c_char, c_uint, c_void};
use std::mem::{MaybeUninit, offset_of};
use std::ptr;

/// The size of tree-sitter's buffer.
const BUFFER_BYTES: usize = 1024;
/// A larger state might not take the next entry, which can be a name of 255 bytes with its header.
const MOST_STATE_BYTES: usize = BUFFER_BYTES - 258;

type Serialize = unsafe extern "C" fn(scanner: *mut c_void, buffer: *mut c_char) -> c_uint;

/// `TSLanguage` of tree-sitter's `parser.h`. A version of the ABI only ever adds fields at the end.
#[repr(C)]
struct Table {
    abi_version_and_counts: [u32; 9],
    max_alias_sequence_length: u16,
    tables_and_lexers: [*const c_void; 15],
    keyword_capture_token: u16,
    scanner_tables: [*const c_void; 2],
    create_destroy_and_scan: [*const c_void; 3],
    serialize: Option<Serialize>,
    deserialize: *const c_void,
    since_version_14: *const c_void,
    since_version_15: [*const c_void; 2],
    max_reserved_word_set_size: u16,
    supertype_count: u32,
    supertype_tables: [*const c_void; 3],
    metadata: [u8; 3],
}

/// Room for a scanner to overrun the buffer. Some store whole numbers in it, so it is aligned.
#[repr(C, align(8))]
struct Scratch([c_char; 2 * BUFFER_BYTES]);

#[derive(Clone, Copy)]
struct Watch {
    serialize: Option<Serialize>,
    most_bytes: usize,
    has_overflowed: bool,
}

thread_local! {
    /// The scanner of the parse on this thread. C gives the replaced function no other context.
    static WATCH: Cell<Watch> =
        const { Cell::new(Watch { serialize: None, most_bytes: 0, has_overflowed: false }) };
}

/// A grammar whose scanner is measured.
pub(in crate::syntax) struct WatchedGrammar {
    grammar: tree_sitter::Language,
    /// The scanner's own function, if there is a scanner.
    serialize: Option<Serialize>,
}

impl WatchedGrammar {
    /// `None` if the layout of its table is unknown. The copy is never freed, since trees point to it.
    pub(in crate::syntax) fn new(grammar: tree_sitter::Language) -> Option<Self> {
        let size = match grammar.abi_version() {
            13 => offset_of!(Table, since_version_14),
            14 => offset_of!(Table, since_version_15),
            15 => size_of::<Table>(),
            _ => return None,
        };
        let mut table = MaybeUninit::<Table>::zeroed();
        // SAFETY: a grammar that is linked in is a static `TSLanguage`, of `size` bytes in its
        // version. Those bytes, with zeros for the later fields, are a valid `Table`.
        let table = Box::leak(Box::new(unsafe {
            ptr::copy_nonoverlapping(
                grammar.into_raw().cast::<u8>(),
                table.as_mut_ptr().cast(),
                size,
            );
            table.assume_init()
        }));
        let serialize = table.serialize;
        if serialize.is_some() {
            table.serialize = Some(serialize_within_limit);
        }
        // SAFETY: the table is a complete `TSLanguage` that lives for good and is not changed again.
        let grammar = unsafe { tree_sitter::Language::from_raw(ptr::from_ref(table).cast()) };
        Some(Self { grammar, serialize })
    }

    /// A parser, which must run on this thread before the next one is made here. `most_bytes` is
    /// for a scanner that cannot fill the buffer safely.
    pub(in crate::syntax) fn parser(
        &self,
        most_bytes: Option<usize>,
    ) -> Option<tree_sitter::Parser> {
        let most_bytes = most_bytes.map_or(MOST_STATE_BYTES, |it| it.min(MOST_STATE_BYTES));
        WATCH.set(Watch { serialize: self.serialize, most_bytes, has_overflowed: false });
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&self.grammar).ok()?;
        Some(parser)
    }
}

/// Whether the last parser of this thread has lost its scanner's state, so that its tree is wrong.
pub(in crate::syntax) fn has_overflowed() -> bool {
    WATCH.get().has_overflowed
}

/// Saves nothing of a state that is too large. To every scanner that means the start of a file, from
/// which it goes on safely until the parse is stopped.
unsafe extern "C" fn serialize_within_limit(scanner: *mut c_void, buffer: *mut c_char) -> c_uint {
    let watch = WATCH.get();
    let Some(serialize) = watch.serialize else { return 0 };
    let mut scratch = MaybeUninit::<Scratch>::uninit();
    let state = scratch.as_mut_ptr().cast::<c_char>();
    // SAFETY: `WatchedGrammar::parser` stored the function that belongs to this scanner, and no
    // scanner overruns the buffer by more than one entry.
    let length = unsafe { serialize(scanner, state) };
    if length as usize > watch.most_bytes {
        WATCH.set(Watch { has_overflowed: true, ..watch });
        return 0;
    }
    // SAFETY: the scanner wrote `length` bytes, and the buffer holds more than `most_bytes`.
    unsafe { ptr::copy_nonoverlapping(state, buffer, length as usize) };
    length
}
