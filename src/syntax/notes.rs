//! What a reader should know about how a file was read, as data.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ReadingNote {
    /// It is not UTF-8, and its coding line names this encoding.
    DeclaredEncoding(&'static str),
    /// It is not UTF-8, and nothing in it names an encoding.
    GuessedEncoding(&'static str),
    /// The first error is on this line, counted from 0.
    ParseError { line: usize },
    /// It has no tree, since it is larger than the limit.
    TooLarge { most_bytes: u64 },
    /// It has no tree, since the parser was still recovering from errors at the deadline.
    RecoveryAbandoned,
    /// It has no tree, since the grammar's scanner cannot keep track of so much.
    ExceedsScanner,
    /// It has no tree, since the parser used up its steps.
    OverBudget { steps_per_byte: u64 },
}
