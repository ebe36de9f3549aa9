//! What a node is for, in terms that hold across languages.

/// The parts that a node plays. `grammars/NAME/rules.toml` assigns them by these names in lower
/// case, and `docs/languages.md` explains them. Lowering works out those from `NAMED` on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
// Aligned as a `u128`, it would pad every node by another eight bytes.
#[repr(C, packed(8))]
pub(crate) struct Roles(u128);

bitflags::bitflags! {
    impl Roles: u128 {
        const COMMENT = 1 << 0;
        /// Belongs to the sibling that it precedes.
        const ATTRIBUTE = 1 << 1;
        /// One token, whatever its children.
        const ATOM = 1 << 2;
        /// Text in which blanks count. One token, unless it holds an interpolation.
        const STRING = 1 << 3;
        const INTERPOLATION = 1 << 4;
        /// A string whose common indentation means nothing.
        const INDENTED_TEXT = 1 << 5;
        /// A string in which a line break is only a space.
        const FLOWED_TEXT = 1 << 6;
        /// A token in which single and double quotes mean the same.
        const EITHER_QUOTE = 1 << 7;
        /// A constant other than a string.
        const LITERAL = 1 << 8;
        const IDENTIFIER = 1 << 9;
        /// A name that is looked up in a value or a module, not in scope: `b` in `a.b`.
        const MEMBER = 1 << 10;
        /// The name of a parameter at a call: `b` in `f(b=1)`.
        const ARGUMENT_NAME = 1 << 11;
        const TYPE_NAME = 1 << 12;

        /// Its named children are statements or members.
        const BLOCK = 1 << 13;
        /// A block that only indentation delimits.
        const INDENTED_BLOCK = 1 << 14;
        /// A statement or clause, even outside a block.
        const STATEMENT = 1 << 15;
        const RETURN = 1 << 16;
        const IMPORT = 1 << 17;
        /// A literal list or map.
        const TABLE = 1 << 18;

        const FUNCTION = 1 << 19;
        /// A function without a name.
        const CLOSURE = 1 << 20;
        const TYPE = 1 << 21;
        /// A named group of declarations that declares no type.
        const CONTAINER = 1 << 22;
        const FIELD = 1 << 23;
        /// Declares or assigns a variable.
        const VARIABLE = 1 << 24;
        /// A key and its value in a data format.
        const ENTRY = 1 << 25;
        /// Declares something only when it has a body.
        const NEEDS_BODY = 1 << 26;
        /// Declares a function when it gives a name to a closure with a block, even inside a function.
        const NAMES_CLOSURE = 1 << 96;
        /// Only puts decorators or keywords before a declaration, and is merged into it.
        const WRAPPER = 1 << 27;
        const BODY = 1 << 28;
        /// Names its parent without binding the name.
        const KEY = 1 << 29;
        /// Tells declarations of one name apart: a receiver, a trait, a class prefix.
        const QUALIFIER = 1 << 30;

        /// Names bound in it end with it. Functions, closures and types are scopes anyway.
        const SCOPE = 1 << 31;
        /// Is a name being bound, or a pattern of such names.
        const BINDS = 1 << 32;
        /// Passes binding on to its children.
        const PATTERN = 1 << 33;
        /// Is not bound, though its parent is a pattern.
        const UNBOUND = 1 << 34;
        /// The initial or default value in a binding.
        const VALUE = 1 << 35;
        const PARAMETERS = 1 << 36;
        const CALLEE = 1 << 37;
        const ARGUMENTS = 1 << 38;

        /// Brackets that only group, so that the tree says all that they say.
        const BRACKETS = 1 << 39;
        /// Brackets directly in this role do mean something.
        const KEEPS_BRACKETS = 1 << 40;
        /// A trailing comma in it means nothing.
        const COMMA_LIST = 1 << 41;
        /// A trailing comma in it means nothing unless it is the only comma.
        const TUPLE = 1 << 42;
        /// Punctuation that means nothing.
        const OPTIONAL = 1 << 43;

        /// A pattern that takes its value apart.
        const DESTRUCTURES = 1 << 44;
        /// Binds its names in the whole function, not only in the block around it.
        const HOISTED = 1 << 45;
        /// A name that its scope declares to be that of an outer scope.
        const OUTER = 1 << 46;
        /// The target of an assignment that may create a field.
        const ASSIGNED = 1 << 47;
        /// Code that the grammar leaves unparsed, as in a macro.
        const TOKENS = 1 << 48;

        /// A token that a line break must follow.
        const ENDS_LINE = 1 << 49;
        /// A token after which a line break changes the meaning.
        const JOINS_LINE = 1 << 50;
        /// Its children start their lines in one column.
        const ALIGNED = 1 << 51;
        /// A token that makes its parent print its own text, blanks included.
        const ECHOES = 1 << 52;
        /// A string of the lines under a header, without a closing quote.
        const TEXT_BLOCK = 1 << 53;
        /// A token in which blanks only separate words, as they do between tokens.
        const SPACED = 1 << 54;
        /// A line break in it ends it, unless a backslash comes before.
        const ONE_LINE = 1 << 55;
        /// It must start on the line on which the token before it ends.
        const STAYS_ON_LINE = 1 << 56;
        /// A token after which a line break ends the statement.
        const MAY_END_STATEMENT = 1 << 57;
        /// It may come after the end of a statement, though it is not a statement.
        const MAY_START_LINE = 1 << 58;
        /// Without a semicolon, it ends only at a line break or with its block.
        const TERMINATED = 1 << 59;
        /// Not even a line break can stand for its semicolon.
        const NEEDS_SEMICOLON = 1 << 60;
        /// No comma may follow it, nor an item that starts with it.
        const LAST_ITEM = 1 << 61;
        /// A list that may have a trailing comma only inside brackets.
        const BARE_LIST = 1 << 62;
        /// A token that no blank may follow.
        const TOUCHES_NEXT = 1 << 63;

        /// A variable that is also the key under which it is stored or read: `a` in `{ a }`.
        const SHORTHAND = 1 << 64;
        /// A name that is spelt like a variable and may be none, such as a label or a tag.
        const UNSCOPED = 1 << 65;
        /// The same if it starts with a small letter, as a tag in markup does.
        const TAG = 1 << 68;
        /// It spells the package or namespace of its file.
        const PACKAGE = 1 << 66;
        /// It governs the siblings after it, as `private` or `#if` may.
        const HEADING = 1 << 67;

        /// Its brackets say nothing if the language takes all that they hold without them.
        const MAY_UNWRAP = 1 << 90;
        /// A statement whose semicolon means nothing at the end of a block.
        const OPTIONAL_AT_END = 1 << 91;
        /// Strings side by side, which are one string.
        const JOINS_STRINGS = 1 << 92;
        /// A string whose quotes mean the same only if it holds no quote and no backslash.
        const PLAIN_QUOTES = 1 << 93;
        /// Code amid the text of markup. If it is only a string of one blank, it is that blank.
        const AMID_TEXT = 1 << 94;
        /// The grammar gives what it holds another tree when that is in brackets.
        const READ_BY_TOKENS = 1 << 95;
        /// It makes no node, and its children become those of its parent.
        const DISSOLVED = 1 << 100;
        /// Where lines count, a line break after it means nothing.
        const CONTINUES_LINE = 1 << 101;
        /// It counts whether a blank comes before it.
        const BLANK_BEFORE = 1 << 102;
        /// It counts whether a blank comes after it.
        const BLANK_AFTER = 1 << 103;
        /// An operator that means something else with a blank on one side only.
        const BALANCED = 1 << 104;
        /// Every blank before it, in it and after it on its line counts.
        const VERBATIM = 1 << 105;
        /// A block without an opening token, which takes in the comments before it.
        const BARE_BLOCK = 1 << 106;
        /// An empty line before it, or after it if it is a token, ends the statement.
        const NO_EMPTY_LINE = 1 << 107;
        /// Text that is compared word by word. The rules of its format say which blanks count.
        const PROSE = 1 << 112;
        /// Every blank in it counts.
        const EXACT = 1 << 113;
        /// In a format, it does not matter whether there is a blank before it, or after it.
        const FREE_BEFORE = 1 << 114;
        const FREE_AFTER = 1 << 115;
        /// A line break directly in it is a mere blank.
        const WRAPS = 1 << 116;
        /// Prose with code in it, where two spaces are not one.
        const KEEPS_WIDTHS = 1 << 117;
        /// A line of signs whose length means nothing.
        const DRAWN = 1 << 118;
        /// A part of what running a notebook's cell wrote.
        const OUTPUT = 1 << 119;

        /// Named in the grammar, unlike keywords and punctuation.
        const NAMED = 1 << 123;
        /// It or a descendant did not parse.
        const BROKEN = 1 << 124;
        /// Is being bound here; on an identifier, this is where the name is declared or assigned.
        const BINDING = 1 << 125;
        /// A statement, member, clause, comment or attribute: what a reader takes in as one thing.
        const UNIT = 1 << 126;
        /// A comment, attribute or keyword that was moved into the node that it precedes.
        const ADOPTED = 1 << 127;

        const DECLARATION = Self::FUNCTION.bits() | Self::TYPE.bits() | Self::CONTAINER.bits()
            | Self::FIELD.bits() | Self::VARIABLE.bits() | Self::ENTRY.bits();
    }
}
