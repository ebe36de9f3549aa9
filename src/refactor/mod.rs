//! The refactor module.
