use std::fmt::Write as _;

const LIMIT: u32 = 10;

/// Holds animals.
#[derive(Debug)]
struct Cage<T> {
    area: u32,
    animals: Vec<T>,
}

impl<T> Cage<T> {
    fn room(&self, spare: u32) -> Option<u32> {
        let count = self.animals.len() as u32;
        let places = count + spare;
        self.area.checked_div(places)
    }
}

fn report<'a>(out: &mut String, cages: &'a [Cage<char>]) {
    for cage in cages {
        match cage.room(0) {
            Some(each) if each < LIMIT => write!(out, "{each} of {} m²", cage.area).unwrap(),
            None | Some(_) => out.push('é'),
        }
    }
    let widest = cages.iter().map(|cage| cage.area).max();
    assert!(widest.is_some(), r"no cage");
}
