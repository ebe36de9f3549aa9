use std::fmt::Write as _;

const LIMIT: u32 = 10;

/// Holds animals.
#[derive(Debug)]
struct Cage<T> {
    size: u32,
    animals: Vec<T>,
}

impl<T> Cage<T> {
    fn room(&self, spare: u32) -> Option<u32> {
        let count = self.animals.len() as u32;
        let count = count + spare;
        self.size.checked_div(count)
    }
}

fn report<'a>(cages: &'a [Cage<char>], out: &mut String) {
    for cage in cages {
        match cage.room(0) {
            Some(room) if room < LIMIT => write!(out, "{room} of {} m²", cage.size).unwrap(),
            None | Some(_) => out.push('é'),
        }
    }
    let widest = cages.iter().map(|cage| cage.size).max();
    assert!(widest.is_some(), r"no cage");
}
