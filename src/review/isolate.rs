//! Keeps an internal error in one file from costing the reader the whole review.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Each failing file is found by bisection. After so many, the fault is not in a file or two.
const MOST_FAILURES: usize = 8;

/// How many searches are under way. The panics that they provoke again are not printed again.
static SEARCHES: AtomicUsize = AtomicUsize::new(0);

/// Runs `analyse`, which is told the files that it must compare as text: at first none, and after a
/// panic those that cause it. A build with debug assertions, as for tests and fuzzers, just panics.
pub(super) fn isolated<T>(files: usize, analyse: impl Fn(&[usize]) -> T) -> T {
    if cfg!(debug_assertions) { analyse(&[]) } else { recovering(files, analyse) }
}

fn recovering<T>(files: usize, analyse: impl Fn(&[usize]) -> T) -> T {
    let attempt =
        |as_text: &[usize]| panic::catch_unwind(AssertUnwindSafe(|| analyse(as_text))).ok();
    if let Some(result) = attempt(&[]) {
        return result;
    }
    let search = Search::start();
    let (all, mut failed): (Vec<_>, Vec<_>) = ((0..files).collect(), Vec::new());
    while failed.len() < MOST_FAILURES.min(files) {
        // The first file with which the files before it no longer pass.
        let passes_up_to =
            |&last: &usize| attempt(&[&failed[..], &all[last + 1..]].concat()).is_some();
        failed.push(all[..files - 1].partition_point(passes_up_to));
        if let Some(result) = attempt(&failed) {
            return result;
        }
    }
    drop(search);
    analyse(&all)
}

struct Search;

impl Search {
    fn start() -> Self {
        static HOOK: Once = Once::new();
        HOOK.call_once(|| {
            let print = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                if SEARCHES.load(Ordering::Relaxed) == 0 {
                    print(info);
                }
            }));
        });
        SEARCHES.fetch_add(1, Ordering::Relaxed);
        Self
    }
}

impl Drop for Search {
    fn drop(&mut self) {
        SEARCHES.fetch_sub(1, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::{MOST_FAILURES, isolated, recovering};

    /// The files that end up as text, if the analysis fails with any one of `groups` whole.
    fn as_text(files: usize, groups: &[&[usize]]) -> Vec<usize> {
        recovering(files, |as_text| {
            let is_analysed = |file: &usize| !as_text.contains(file);
            assert!(!groups.iter().any(|group| group.iter().all(is_analysed)));
            as_text.to_vec()
        })
    }

    #[test]
    fn only_the_failing_files_become_text() {
        assert_eq!(as_text(5, &[]), [0_usize; 0]);
        assert_eq!(as_text(1, &[&[0]]), [0]);
        assert_eq!(as_text(20, &[&[3], &[19]]), [3, 19]);
    }

    #[test]
    fn a_failure_between_two_files_costs_one_of_them() {
        assert_eq!(as_text(9, &[&[2, 6]]), [6]);
    }

    #[test]
    fn a_failure_everywhere_makes_all_text() {
        let files: Vec<_> = (0..2 * MOST_FAILURES).collect();
        let groups: Vec<_> = files.chunks(1).collect();
        assert_eq!(as_text(files.len() + 1, &groups).len(), files.len() + 1);
    }

    #[test]
    #[cfg(debug_assertions)]
    #[should_panic = "seen"]
    fn tests_see_the_failure() {
        isolated(1, |as_text| assert!(!as_text.is_empty(), "seen"));
    }
}
