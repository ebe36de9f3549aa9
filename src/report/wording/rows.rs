//! Packs a long list into few rows.

use unicode_width::UnicodeWidthStr;

/// With the indent of a view, a row of this width fits a terminal of 100 columns.
const ROW_WIDTH: usize = 94;
const CONTINUATION: &str = "  ";

/// `head` and then all the items, with commas between them. No item is split or left out.
pub(super) fn packed(head: &str, items: impl IntoIterator<Item = String>) -> Vec<String> {
    let (mut rows, mut row) = (Vec::new(), head.to_owned());
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 && row.width() + ", ".len() + item.width() > ROW_WIDTH {
            rows.push(std::mem::replace(&mut row, CONTINUATION.to_owned()));
        } else if index > 0 {
            row += ", ";
        }
        row += &item;
    }
    rows.extend((!row.is_empty()).then_some(row));
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_filled_and_lose_no_item() {
        let items: Vec<_> = (0..100).map(|number| format!("item{number:02}")).collect();
        let rows = packed("added ", items.clone());
        assert!(rows.len() == 10 && rows.iter().all(|row| row.len() <= ROW_WIDTH), "{rows:?}");
        let words = rows.iter().flat_map(|row| row.split([',', ' '])).filter(|it| !it.is_empty());
        assert_eq!(words.skip(1).collect::<Vec<_>>(), items);
    }
}
