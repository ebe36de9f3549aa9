//! Spares a small job the cost of huge pages.

/// Up to this much input, huge pages cost more to clear than they save in page faults.
const SMALL_BYTES: usize = 150_000;

/// The allocator asks Linux for pages of 2 MiB, and a small diff would use little of each.
pub(super) fn fit_to(input_bytes: usize) {
    if input_bytes <= SMALL_BYTES {
        // SAFETY: the call takes no pointer and only sets a flag of this process. It saves a tenth
        // of the time of a small diff, and if it fails nothing changes.
        #[cfg(target_os = "linux")]
        unsafe {
            libc::prctl(libc::PR_SET_THP_DISABLE, 1_usize, 0_usize, 0_usize, 0_usize);
        }
    }
}
