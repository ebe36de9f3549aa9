//! The tables, and how they are kept within their size.
//!
//! SQLite runs with its rollback journal, and so maps nothing into memory: a file that is cut short
//! gives an error and no signal. Nothing waits for the disk, as the checksums catch what a power cut loses.

use std::path::Path;
use std::time::{Duration, SystemTime};

use rusqlite::TransactionBehavior::Immediate;
use rusqlite::{Connection, ErrorCode, OpenFlags, OptionalExtension};

use super::entry::{Entry, Key, Part};

/// Room for about ten million lines of code.
pub(crate) const MOST_BYTES: i64 = 512 << 20;
const PAGE_BYTES: i64 = 4096;
/// Others hold the lock for milliseconds, unless they have been suspended.
const PATIENCE: Duration = Duration::from_secs(2);
/// An entry that was used within this many seconds stays. So a running review keeps its outlines,
/// and code that is too large for the cache does not push its own start out with its end.
pub(super) const IN_USE: i64 = 3600;

/// Noting a use changes only the small table.
const TABLES: &str = "
    CREATE TABLE IF NOT EXISTS uses (key BLOB PRIMARY KEY, used INTEGER, bytes INTEGER, id INTEGER)
        WITHOUT ROWID;
    CREATE TABLE IF NOT EXISTS entries
        (id INTEGER PRIMARY KEY, head_sum INTEGER, body_sum INTEGER, head BLOB, body BLOB);";
const DELETE_ENTRY: &str = "DELETE FROM entries WHERE id = (SELECT id FROM uses WHERE key = ?)";

#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub(super) struct Fault(#[from] rusqlite::Error);

impl Fault {
    /// Whether the file is at fault, and not the machine or another process.
    pub(super) fn is_damage(&self) -> bool {
        use ErrorCode::*;
        !matches!(
            self.0.sqlite_error_code(),
            Some(
                DatabaseBusy
                    | DatabaseLocked
                    | DiskFull
                    | ReadOnly
                    | CannotOpen
                    | PermissionDenied
                    | SystemIoFailure
                    | OutOfMemory
            )
        )
    }
}

pub(super) struct Store {
    connection: Connection,
    most_bytes: i64,
    /// In seconds since 1970.
    now: i64,
    /// The entries that were read, and whose last use is too long ago to keep them.
    due: Vec<Key>,
}

impl Store {
    pub(super) fn open(file: &Path) -> Result<Self, Fault> {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
        Self::open_with(file, MOST_BYTES, now as i64)
    }

    pub(super) fn open_with(file: &Path, most_bytes: i64, now: i64) -> Result<Self, Fault> {
        // SAFETY: no handler is installed. A limit on the size of files then fails the write, where
        // it would end the process.
        #[cfg(unix)]
        unsafe {
            libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
        }
        let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        let connection = Connection::open_with_flags(file, flags)?;
        connection.busy_timeout(PATIENCE)?;
        connection.execute_batch(&format!(
            "PRAGMA synchronous = OFF; PRAGMA page_size = {PAGE_BYTES}; {TABLES}"
        ))?;
        let limit = format!("PRAGMA max_page_count = {}", most_bytes / PAGE_BYTES);
        connection.query_row(&limit, [], |_| Ok(()))?;
        Ok(Self { connection, most_bytes, now, due: Vec::new() })
    }

    pub(super) fn get_all(
        &mut self,
        keys: &[Key],
        part: Part,
    ) -> Result<Vec<Option<Vec<u8>>>, Fault> {
        let transaction = self.connection.transaction()?;
        let mut select = transaction.prepare(match part {
            Part::Head => {
                "SELECT used, head_sum, head FROM uses JOIN entries USING (id) WHERE key = ?"
            }
            Part::Body => {
                "SELECT used, body_sum, body FROM uses JOIN entries USING (id) WHERE key = ?"
            }
        })?;
        let mut values = Vec::with_capacity(keys.len());
        for key in keys {
            let row =
                select.query_row([key.as_bytes()], |row| <(i64, u32, Vec<u8>)>::try_from(row));
            let row = row.optional()?.filter(|(_, sum, value)| *sum == key.checksum(part, value));
            if row.as_ref().is_some_and(|row| row.0.abs_diff(self.now) > IN_USE as u64 / 2) {
                self.due.push(*key);
            }
            values.push(row.map(|(.., value)| value));
        }
        Ok(values)
    }

    pub(super) fn put(&mut self, entries: &[Entry]) -> Result<(), Fault> {
        if !self.due.is_empty() {
            self.note_uses()?;
        }
        if entries.is_empty() {
            return Ok(());
        }
        self.make_room(entries.iter().map(Entry::size).sum::<usize>() as i64)?;
        let transaction = self.connection.transaction_with_behavior(Immediate)?;
        let mut delete = transaction.prepare(DELETE_ENTRY)?;
        let mut insert = transaction.prepare("INSERT INTO entries VALUES (NULL, ?, ?, ?, ?)")?;
        let mut note = transaction.prepare("INSERT OR REPLACE INTO uses VALUES (?, ?, ?, ?)")?;
        for entry @ Entry { key, head, body } in entries {
            delete.execute([key.as_bytes()])?;
            let sums = [key.checksum(Part::Head, head), key.checksum(Part::Body, body)];
            let id = insert.insert((sums[0], sums[1], head, body))?;
            note.execute((key.as_bytes(), self.now, entry.size() as i64, id))?;
        }
        drop((delete, insert, note));
        Ok(transaction.commit()?)
    }

    fn note_uses(&mut self) -> Result<(), Fault> {
        let transaction = self.connection.transaction_with_behavior(Immediate)?;
        let mut update = transaction.prepare("UPDATE uses SET used = ? WHERE key = ?")?;
        for key in self.due.drain(..) {
            update.execute((self.now, key.as_bytes()))?;
        }
        drop(update);
        Ok(transaction.commit()?)
    }

    /// Once seven eighths would be full, the entries that were used longest ago go, down to six.
    fn make_room(&mut self, wanted: i64) -> Result<(), Fault> {
        let transaction = self.connection.transaction_with_behavior(Immediate)?;
        let pages = |name| transaction.pragma_query_value(None, name, |row| row.get::<_, i64>(0));
        let taken = (pages("page_count")? - pages("freelist_count")?) * PAGE_BYTES + wanted;
        if taken <= self.most_bytes / 8 * 7 {
            return Ok(());
        }
        let mut excess = taken - self.most_bytes / 8 * 6;
        let idle = "SELECT key, bytes FROM uses WHERE abs(used - ?) > ? ORDER BY used, id";
        let idle: Vec<(Vec<u8>, i64)> = (transaction.prepare(idle)?)
            .query_map((self.now, IN_USE), |row| row.try_into())?
            .collect::<Result<_, _>>()?;
        for (key, bytes) in idle {
            transaction.execute(DELETE_ENTRY, [&key])?;
            transaction.execute("DELETE FROM uses WHERE key = ?", [&key])?;
            excess = excess.saturating_sub(bytes);
            if excess <= 0 {
                break;
            }
        }
        Ok(transaction.commit()?)
    }
}
