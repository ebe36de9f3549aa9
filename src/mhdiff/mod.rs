//! MH-DIFF: edit scripts with moves, copies and glues.
