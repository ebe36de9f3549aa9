//! The subforest of a target that is most like a pattern.
