//! The value of `--costs`.

use std::str::FromStr;

use crate::mhdiff;
use crate::ted::UniformCosts;
use crate::tree::Label;

/// In the order in which unnamed costs are given.
const NAMES: [&str; 6] = ["insert", "delete", "relabel", "move", "copy", "glue"];

#[derive(Clone, Copy, Debug)]
pub(super) struct Prices {
    pub edits: UniformCosts,
    /// Those of a move, a copy and a glue, where they were given.
    transfers: [Option<u32>; 3],
}

impl Prices {
    pub(super) fn is_for_mh_diff(&self) -> bool {
        self.transfers.iter().any(Option::is_some)
    }
}

impl Default for Prices {
    fn default() -> Self {
        Self { edits: UniformCosts::UNIT, transfers: [None; 3] }
    }
}

impl FromStr for Prices {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (items, mut given) = (text.split(',').collect::<Vec<_>>(), [None; 6]);
        for (position, item) in items.iter().enumerate() {
            let (slot, value) = match item.split_once('=') {
                Some((name, value)) => {
                    (NAMES.iter().position(|&known| known == name.trim()), value)
                }
                None => ((items.len() == 3).then_some(position), *item),
            };
            let slot = slot.ok_or_else(|| {
                format!("give three numbers, or NAME=COST with names among {}", NAMES.join(", "))
            })?;
            let value = value.trim().parse().map_err(|_| {
                format!(
                    "`{value}` is no whole number from 0 to {}; scale all costs to such numbers",
                    u32::MAX
                )
            })?;
            if given[slot].replace(value).is_some() {
                return Err(format!("{} has two costs; give one", NAMES[slot]));
            }
        }
        let [insert, delete, relabel, transfers @ ..] = given;
        let [insert, delete, relabel] = [insert, delete, relabel].map(|cost| cost.unwrap_or(1));
        Ok(Self { edits: UniformCosts { delete, insert, relabel }, transfers })
    }
}

impl mhdiff::Costs for Prices {
    fn insert(&self, _: Label) -> u32 {
        self.edits.insert
    }

    fn delete(&self, _: Label) -> u32 {
        self.edits.delete
    }

    fn update(&self, _: Label, _: Label) -> u32 {
        self.edits.relabel
    }

    fn move_subtree(&self) -> u32 {
        self.transfers[0].unwrap_or(1)
    }

    fn copy_subtree(&self) -> u32 {
        self.transfers[1].unwrap_or(1)
    }

    fn glue_subtree(&self) -> u32 {
        self.transfers[2].unwrap_or(1)
    }
}
