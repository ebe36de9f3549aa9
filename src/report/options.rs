//! What a reader asks of a view, whatever its format.

#[derive(Clone, Copy, Debug)]
pub(crate) struct ViewOptions {
    /// How many unchanged lines are shown around each change.
    pub context: usize,
    /// Whether what is mechanical is said once, in place of its lines.
    pub fold: bool,
    /// Whether lines that changed only in their formatting are shown too.
    pub show_formatting: bool,
}
