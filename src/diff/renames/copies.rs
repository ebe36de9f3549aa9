//! Decides whether a copy of some code gives one of its variables another name.
//!
//! ```text
//! original   left = scan(a);  check(left)     renamed   right = scan(b); check(right)
//!                                             not       right = scan(b); check(other)
//! ```

/// The variable's name in the copy, given the other names that stand in its places there. A name
/// that `is_kept`, as a variable of both, is used on purpose and is nobody's new name.
pub(crate) fn new_name<Name: Copy + Eq>(
    mut replacements: impl Iterator<Item = Name>,
    is_kept: impl FnOnce(Name) -> bool,
) -> Option<Name> {
    let name = replacements.next()?;
    (replacements.all(|other| other == name) && !is_kept(name)).then_some(name)
}
