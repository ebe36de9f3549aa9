//! Limits on work and memory, and the error for a problem that exceeds them.

/// How much a comparison or a search may take. Both are checked before the work that they cover.
///
/// ```
/// use treelens::ted::{self, Error, Limits, Options, UniformCosts};
/// use treelens::tree::{Forest, Labels};
///
/// let mut labels = Labels::new();
/// let old = Forest::from_brackets(&"{a}".repeat(1000), &mut labels)?;
/// let new = Forest::from_brackets(&"{b}".repeat(1000), &mut labels)?;
/// let quick = Options::default().limits(Limits::default().work(10_000));
///
/// let refused = ted::compare(&old, &new, &UniformCosts::UNIT, &quick);
/// assert!(matches!(refused, Err(Error::Work { .. })));
/// // It takes far less work to learn that the distance is above 10.
/// let found = ted::compare(&old, &new, &UniformCosts::UNIT, &quick.max_distance(10))?;
/// assert_eq!(found.distance, None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The most subproblems. There is no limit by default.
    pub work: u64,
    /// The most bytes of tables, 2 GiB by default. More than 16 GiB counts as 16 GiB.
    pub memory: u64,
}

/// With tables of at most this size, no count of subproblems overflows.
const MOST_MEMORY: u64 = 16 << 30;

impl Default for Limits {
    fn default() -> Self {
        Self { work: u64::MAX, memory: 2 << 30 }
    }
}

impl Limits {
    /// Sets the most subproblems.
    #[must_use]
    pub fn work(self, subproblems: u64) -> Self {
        Self { work: subproblems, ..self }
    }

    /// Sets the most bytes of tables.
    #[must_use]
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: bytes, ..self }
    }

    pub(crate) fn check_work(self, needed: u64) -> Result<(), Error> {
        if needed > self.work { Err(Error::Work { needed, limit: self.work }) } else { Ok(()) }
    }

    pub(crate) fn check_memory(self, needed: u64) -> Result<(), Error> {
        let limit = self.memory.min(MOST_MEMORY);
        if needed > limit { Err(Error::Memory { needed, limit }) } else { Ok(()) }
    }
}

/// A problem that is too large for its [`Limits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// It has too many subproblems.
    #[error("it needs at least {needed} subproblems, and the limit is {limit}")]
    Work {
        /// A lower bound on the number of subproblems.
        needed: u64,
        /// The limit.
        limit: u64,
    },
    /// Its tables are too large.
    #[error("it needs {} of memory, and the limit is {}", size(*needed), size(*limit))]
    Memory {
        /// The size of the tables in bytes.
        needed: u64,
        /// The limit.
        limit: u64,
    },
}

fn size(bytes: u64) -> String {
    let units = ["bytes", "KiB", "MiB", "GiB", "TiB"];
    match (bytes.max(1).ilog2() / 10).min(4) {
        0 => format!("{bytes} bytes"),
        power => format!(
            "{:.1} {}",
            bytes as f64 / (1_u64 << (10 * power)) as f64,
            units[power as usize]
        ),
    }
}
