//! A bug must cost one answer and not the server.

use std::panic::{AssertUnwindSafe, catch_unwind};

/// `None` after a panic, which is reported on standard error.
pub(super) fn survive<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}
