//! The clones module.
