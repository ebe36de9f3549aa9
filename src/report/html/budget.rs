//! Keeps a page quick to load, by a limit on the rows that wait behind a click.
//! What must be read is never left out.

/// A row takes about 500 bytes, so this is two megabytes of context.
pub(super) const CONTEXT_ROWS: usize = 4000;
/// The same for the changes in groups, which are more often asked for.
pub(super) const GROUP_ROWS: usize = 8000;
/// However many runs of rows there are, each keeps this many.
const FEWEST_ROWS: usize = 6;

/// The most rows that one run may keep, so that all fit. Short runs leave their share to long ones.
pub(super) fn share(lengths: impl Iterator<Item = usize>, mut room: usize) -> usize {
    let mut lengths: Vec<_> = lengths.collect();
    lengths.sort_unstable();
    for (done, &length) in lengths.iter().enumerate() {
        let share = room / (lengths.len() - done);
        if length > share {
            return share.max(FEWEST_ROWS);
        }
        room -= length;
    }
    usize::MAX
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_share_is_the_largest_that_fits() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..500 {
            let lengths: Vec<_> = (0..random.usize(..8)).map(|_| random.usize(..60)).collect();
            let room = random.usize(..200);
            let kept = |share: usize| lengths.iter().map(|&it| it.min(share)).sum::<usize>();
            let best = (6..60).rfind(|&share| kept(share) <= room).unwrap_or(6);
            assert_eq!(kept(share(lengths.iter().copied(), room)), kept(best));
        }
    }
}
