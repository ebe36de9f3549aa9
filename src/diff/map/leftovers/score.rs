//! Says whether two leftover declarations may be one, and how good a pair they are.
//!
//! The more of its name and place a declaration keeps, the less alike its code need be.

use super::leftover::Leftover;
use crate::diff::likeness::{ALIKE, spelling_likeness};
use crate::diff::units::are_other_operators;
use crate::syntax::DeclarationKind;

// The likeness that a pair needs. A declaration's home is the file or type that it is in.
/// The same name in the same home, which turned out to be that only when the homes were paired.
/// Case: a constructor follows its renamed class.
const NAMESAKE: u32 = 20;
/// Nearly the same name in the same home is nearly as telling.
/// Case: a near name with a new body.
const RESPELLED: u32 = NAMESAKE + 5;
/// Another name in the same home, with the same parameters.
/// Case: a function is known by its parameters.
const SAME_SIGNATURE: Needed = Needed { alone: 50, per_neighbour: 10 };
/// Another name in the same home.
/// Case: a function gives way to an unrelated one.
const RENAMED: Needed = Needed { alone: 58, per_neighbour: 8 };
/// Blocks of methods for different types are often alike.
/// Case: the methods of another type are new.
const RENAMED_CONTAINER: Needed = Needed { alone: 85, per_neighbour: 15 };
/// The same name in another home.
/// Case: a namesake in another file is unrelated.
const MOVED: u32 = 50;
/// The same for a type, whose name fewer others share.
/// Case: a type moves and is much edited.
const MOVED_TYPE: u32 = 35;
/// Another name in another home, where nothing but the code speaks for the pair.
/// Case: a function in another file is only similar.
const MOVED_AND_RENAMED: u32 = 72;

/// Names that are spelled this much alike are nearly the same.
/// Case: a near name outweighs the body.
const NEAR_NAME: u32 = 85;
/// Names that are spelled less alike than this have nothing to do with each other.
/// Case: a getter gives way to another.
const RELATED_NAME: u32 = 50;
/// Above that, the likeness that is needed in one home falls by one for this many points of spelling.
/// Case: a function grows under a related name.
const SPELLING_PER_POINT: u32 = 3;
/// Equal bodies with this many names and constants are the same code, whatever stands above them.
/// Case: a short method becomes a function in another file.
const TELLING_BODY: u32 = 3;
/// A function in another home keeps this much of the names in its body. Overrides share all else.
/// Case: an override in another type is another function.
const LEAST_BODY_ELSEWHERE: u32 = 35;
/// Slighter declarations of one name are everywhere, and do not count as moved.
/// Case: a tiny function does not move to another file.
const LEAST_MOVED: u32 = 24;
/// Slighter declarations are often alike by chance, as getters are.
/// Case: getters in two files are alike by chance.
const LEAST_MOVED_AND_RENAMED: u32 = 60;

// What is added to the likeness to rank rival pairs.
/// The name outweighs the body, which may have gone to a helper or come from one.
/// Case: a near name outweighs the body.
const FOR_NEAR_NAME_AT_HOME: u32 = 50;
/// In another home the name of a function tells less, since many types have a `new` or a `close`.
/// Case: of two copies, the one with the name is the function.
const FOR_NAME_ELSEWHERE: u32 = 20;
/// Few types share a name, so theirs tells as much in any home.
/// Refactoring: "a type that moves keeps its name from one that is spelled nearly so"
const FOR_TYPE_NAME_ELSEWHERE: u32 = FOR_NEAR_NAME_AT_HOME;
/// Any other likeness of names is divided by this, so that it only decides a close race.
/// Case: of two copies, the one with the closer name is the function.
const SPELLING_DIVISOR: u32 = 5;
/// Of two that are about as alike, the one that stayed in its home wins.
/// Case: of two copies, the one at home is the function.
const FOR_HOME: u32 = 8;
/// Then the one that stayed between its neighbours. Both together count less than the home.
/// Case: of two copies, the one in the same place is the function.
const FOR_NEIGHBOUR: u32 = (FOR_HOME - 1) / 2;
/// Then the one that stayed in its file.
/// Case: of two copies, the one in the same file is the function.
const FOR_FILE: u32 = 1;

/// A likeness that is lower for each neighbour that the declaration keeps.
struct Needed {
    alone: u32,
    per_neighbour: u32,
}

impl Needed {
    fn with(&self, neighbours: u32) -> u32 {
        self.alone - self.per_neighbour * neighbours
    }
}

/// How good a pair is, if it is one at all.
pub(super) fn of(old: &Leftover, new: &Leftover) -> Option<u32> {
    if !old.tree.language().is_akin(new.tree.language())
        || are_other_operators(old.name(), new.name())
    {
        return None;
    }
    let kept = Kept::between(old, new);
    let needed = kept.likeness_needed(old, new)?;
    let likeness = match old.declaration.kind {
        DeclarationKind::Type => {
            let code = old.bag().likeness(new.bag());
            let has_members = old.members().shared(new.members()) > 1;
            let members = if has_members { old.members().likeness(new.members()) } else { 0 };
            code.max(code.midpoint(members))
        }
        _ if kept.body => old.bag().likeness(new.bag()).midpoint(ALIKE),
        _ => old.bag().may_reach(new.bag(), needed).then(|| old.bag().likeness(new.bag()))?,
    };
    let is_function = old.declaration.kind == DeclarationKind::Function;
    (likeness >= needed && (!is_function || kept.is_borne_out(old, new)))
        .then(|| likeness + kept.for_name(old.declaration.kind) + kept.for_place())
}

/// What a pair keeps, apart from the likeness of its code.
struct Kept {
    name: bool,
    /// The likeness of the two names.
    spelling: u32,
    /// The very same body, and one that tells.
    body: bool,
    home: bool,
    neighbours: u32,
    file: bool,
}

impl Kept {
    fn between(old: &Leftover, new: &Leftover) -> Self {
        let owners = [old, new].map(|it| {
            let owner = it.declaration.qualifier.and(it.tree.owner(it.declaration));
            owner.map(|token| it.tree.hash(token))
        });
        let is_same_scope = old.home.is_some() && old.home == new.home
            || old.folder.is_some() && old.folder == new.folder;
        // A method that stands outside its type has that for its home.
        let home = is_same_scope && (owners[0] == owners[1] || owners.contains(&None));
        let neighbours = old.neighbours.iter().zip(&new.neighbours).filter(|(a, b)| home && a == b);
        let is_function = old.declaration.kind == DeclarationKind::Function;
        let spelling = spelling_likeness(old.name(), new.name());
        Self {
            name: match old.is_constructor() && new.is_constructor() {
                true => home,
                false => {
                    old.name() == new.name()
                        || spelling == ALIKE && old.bare_name() == new.bare_name()
                }
            },
            spelling,
            body: is_function
                && old.body_hash() == new.body_hash()
                && old.body().total() >= TELLING_BODY,
            home,
            neighbours: if old.home.is_some() { neighbours.count() as u32 } else { 0 },
            file: old.spot.file == new.spot.file,
        }
    }

    fn likeness_needed(&self, old: &Leftover, new: &Leftover) -> Option<u32> {
        let kind = old.declaration.kind;
        let has_its_signature = old.signature().is_some_and(|it| Some(it) == new.signature());
        let weight = old.weight().min(new.weight());
        let is_equal = old.tree.same(old.spot.node, new.tree, new.spot.node);
        let for_spelling = self.spelling.saturating_sub(RELATED_NAME) / SPELLING_PER_POINT;
        match (self.name, self.home) {
            // What is nested on both sides goes with the statements around it.
            _ if !old.is_landmark() && !new.is_landmark() => None,
            (false, _) if !old.is_landmark() || !new.is_landmark() => None,
            (true, true) => Some(NAMESAKE),
            (false, true) if self.spelling >= NEAR_NAME => Some(RESPELLED),
            (false, true) if kind == DeclarationKind::Container => {
                Some(RENAMED_CONTAINER.with(self.neighbours))
            }
            (false, true) if has_its_signature => {
                Some(SAME_SIGNATURE.with(self.neighbours) - for_spelling)
            }
            (false, true) => Some(RENAMED.with(self.neighbours) - for_spelling),
            (true, false) if is_equal && self.file => Some(MOVED),
            (true, false) if weight < LEAST_MOVED => None,
            (true, false) if kind == DeclarationKind::Type => Some(MOVED_TYPE),
            (true, false) => Some(MOVED),
            (false, false) if self.body && self.spelling >= RELATED_NAME => {
                (weight >= LEAST_MOVED).then_some(MOVED_AND_RENAMED)
            }
            // Types without members differ in nothing but their names.
            (false, false) if old.body().total() == 0 => None,
            (false, false) => (weight >= LEAST_MOVED_AND_RENAMED).then_some(MOVED_AND_RENAMED),
        }
    }

    /// Whether two functions have more in common than the boilerplate of their heads.
    fn is_borne_out(&self, old: &Leftover, new: &Leftover) -> bool {
        let sizes = [old, new].map(|it| it.declaration.body.map(|body| it.tree.size(body)));
        if old.is_constructor() != new.is_constructor() {
            false
        } else if !self.home {
            sizes[0].is_some() == sizes[1].is_some()
                && old.body().likeness(new.body()) >= LEAST_BODY_ELSEWHERE
        } else {
            // A getter that was renamed with its field keeps no name, but all else.
            self.name
                || self.spelling >= RELATED_NAME
                || old.body().shared(new.body()) > 0
                || sizes[0] == sizes[1] && old.head() == new.head()
        }
    }

    fn for_name(&self, kind: DeclarationKind) -> u32 {
        match self.home {
            true if self.spelling >= NEAR_NAME => FOR_NEAR_NAME_AT_HOME,
            false if self.name && kind == DeclarationKind::Type => FOR_TYPE_NAME_ELSEWHERE,
            false if self.name => FOR_NAME_ELSEWHERE,
            _ => self.spelling / SPELLING_DIVISOR,
        }
    }

    fn for_place(&self) -> u32 {
        FOR_HOME * u32::from(self.home)
            + FOR_NEIGHBOUR * self.neighbours
            + FOR_FILE * u32::from(self.file)
    }
}
