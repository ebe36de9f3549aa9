//! Cuts the lists of a report so that the whole fits in a comment on a pull request.

use std::io::{self, Write};

/// GitHub takes 65,536 characters. The rest is for the headings, and for what a job adds.
const MAX_ITEM_BYTES: usize = 60_000;

/// A list or a table.
pub(crate) struct List {
    /// What comes before its items and after them, if it has any.
    pub head: String,
    pub foot: String,
    /// The first of its items, each without a last line break.
    pub items: Vec<String>,
    /// How many items there are in all.
    pub count: usize,
}

/// Writes the lists, and says of each how many items it leaves out.
pub(crate) fn write_lists(out: &mut dyn Write, lists: &[List]) -> io::Result<()> {
    for (list, shown) in lists.iter().zip(fitting(lists)).filter(|(list, _)| list.count > 0) {
        write!(out, "\n{}", list.head)?;
        list.items[..shown].iter().try_for_each(|item| writeln!(out, "{item}"))?;
        if list.count > shown {
            writeln!(out, "\nAnd {} more.", list.count - shown)?;
        }
        write!(out, "{}", list.foot)?;
    }
    Ok(())
}

/// How many items of each list fit. The lists take turns, so that a long one starves no other.
fn fitting(lists: &[List]) -> Vec<usize> {
    let (mut shown, mut room) = (vec![0; lists.len()], MAX_ITEM_BYTES);
    for turn in 0..lists.iter().map(|list| list.items.len()).max().unwrap_or(0) {
        for (list, shown) in lists.iter().zip(&mut shown).filter(|(_, shown)| **shown == turn) {
            if let Some(left) = list.items.get(turn).and_then(|it| room.checked_sub(it.len() + 1)) {
                (room, *shown) = (left, turn + 1);
            }
        }
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_list_leaves_room_for_the_next() {
        let list = |count, bytes| List {
            head: String::new(),
            foot: String::new(),
            items: vec!["x".repeat(bytes); count],
            count,
        };
        assert_eq!(fitting(&[list(100, 999), list(10, 999), list(1, MAX_ITEM_BYTES)]), [50, 10, 0]);
    }
}
