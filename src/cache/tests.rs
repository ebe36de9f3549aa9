//! The store gives back what was put in or nothing, and stays within its size.

use std::fs;

use super::store::{IN_USE, Store};
use super::*;

const ENTRY_BYTES: usize = 20_000;
const SMALL_STORE: i64 = 1 << 20;

fn entry(number: u8) -> Entry {
    let key = Key::new(&[&[number]]);
    Entry { key, head: vec![number; 100], body: vec![!number; ENTRY_BYTES] }
}

fn folder() -> (tempfile::TempDir, Folder) {
    let scratch = tempfile::tempdir().unwrap();
    let folder = Folder(scratch.path().join("cache"));
    (scratch, folder)
}

/// How many of the entries are there. None may be there with other bytes.
fn count(cache: &Cache, entries: &[Entry]) -> usize {
    let is_there = |entry: &&Entry| {
        let parts = [(Part::Head, &entry.head), (Part::Body, &entry.body)];
        let found = parts.map(|(part, bytes)| {
            cache.get(entry.key, part).inspect(|it| assert!(it == bytes)).is_some()
        });
        found == [true; 2]
    };
    entries.iter().filter(is_there).count()
}

#[test]
fn a_key_follows_the_build_and_each_input() {
    let keys = [
        Key::of_build("1", &[b"a", b"b"]),
        Key::of_build("2", &[b"a", b"b"]),
        Key::of_build("1", &[b"ab", b""]),
        Key::of_build("1", &[b"a", b"c"]),
    ];
    assert!((1..keys.len()).all(|at| !keys[..at].contains(&keys[at])));
}

#[test]
fn any_damage_is_forgetting_and_heals() {
    let (_scratch, folder) = folder();
    let entries: Vec<_> = (0..6).map(entry).collect();
    Cache::at(&folder).put(&entries);
    let file = folder.prepare().unwrap();
    let (whole, mut random, mut losses) =
        (fs::read(&file).unwrap(), fastrand::Rng::with_seed(1), 0);
    for round in 0..200 {
        let mut bytes = whole.clone();
        // The first pages hold the tables' structure.
        let at = random.usize(..if round % 2 == 0 { bytes.len() } else { 3 * 4096 });
        match round % 3 {
            0 => bytes.truncate(at),
            1 => bytes[at] ^= 1 << random.u8(..8),
            _ => bytes[at..].iter_mut().take(300).for_each(|byte| *byte = random.u8(..)),
        }
        fs::write(&file, bytes).unwrap();
        losses += usize::from(count(&Cache::at(&folder), &entries) < entries.len());
        (0..2).for_each(|_| Cache::at(&folder).put(&entries));
        assert_eq!(count(&Cache::at(&folder), &entries), entries.len(), "round {round}");
    }
    assert!(losses > 100, "{losses}");
}

#[test]
fn what_was_used_longest_ago_makes_room() {
    let (_scratch, folder) = folder();
    let file = folder.prepare().unwrap();
    let has = |store: &mut Store, number| {
        store.get_all(&[entry(number).key], Part::Head).unwrap()[0].is_some()
    };
    for number in 0..200 {
        let mut store =
            Store::open_with(&file, SMALL_STORE, 2 * IN_USE * i64::from(number)).unwrap();
        assert!(number == 0 || has(&mut store, 0));
        store.put(&[entry(number)]).unwrap();
        assert!(folder.bytes() <= SMALL_STORE as u64);
    }
    let mut store = Store::open(&file).unwrap();
    assert_eq!(
        [0, 1, 100, 180, 199].map(|it| has(&mut store, it)),
        [true, false, false, true, true]
    );
}

#[test]
fn more_than_fits_keeps_what_is_in_use() {
    let (_scratch, folder) = folder();
    let mut store = Store::open_with(&folder.prepare().unwrap(), SMALL_STORE, 0).unwrap();
    let fault = (0..200).find_map(|number| store.put(&[entry(number)]).err()).unwrap();
    assert!(!fault.is_damage() && folder.bytes() <= SMALL_STORE as u64);
    assert!(store.get_all(&[entry(0).key], Part::Body).unwrap()[0].is_some());
}

#[test]
#[cfg(unix)]
fn a_file_that_others_could_have_written_is_not_read() {
    use std::os::unix::fs::PermissionsExt;
    let (scratch, folder) = folder();
    let (entries, file) = ([entry(1)], folder.prepare().unwrap());
    Cache::at(&folder).put(&entries);
    fs::set_permissions(&file, fs::Permissions::from_mode(0o644)).unwrap();
    assert_eq!(count(&Cache::at(&folder), &entries), 0);

    Cache::at(&folder).put(&entries);
    let elsewhere = scratch.path().join("elsewhere");
    fs::rename(&file, &elsewhere).unwrap();
    std::os::unix::fs::symlink(&elsewhere, &file).unwrap();
    assert_eq!(count(&Cache::at(&folder), &entries), 0);
    assert!(elsewhere.exists());
}
