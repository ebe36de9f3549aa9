//! The kinds of node in the formats that no tree-sitter grammar reads.

use crate::syntax::Roles;

macro_rules! kinds {
    ($($kind:ident $name:literal $($role:ident)*;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[cfg_attr(not(feature = "markdown"), allow(dead_code, reason = "some are Markdown's alone"))]
        pub(super) enum Kind {
            $($kind),*
        }

        /// The name of each kind, by its number.
        pub(in crate::syntax) const NAMES: &[&str] = &[$($name),*];

        impl Kind {
            pub(super) fn roles(self) -> Roles {
                match self {
                    $(Self::$kind => Roles::empty()$(.union(Roles::$role))*),*
                }
            }
        }
    };
}

kinds! {
    Document "document" NAMED BLOCK UNIT;
    Section "section" NAMED UNIT ENTRY;
    Heading "heading" NAMED UNIT;
    Title "title" NAMED PROSE STRING KEY;
    Paragraph "paragraph" NAMED UNIT PROSE STRING;
    Item "item" NAMED UNIT;
    Quote "quote" NAMED UNIT;
    Row "row" NAMED UNIT;
    Cell "cell" NAMED PROSE STRING FREE_BEFORE FREE_AFTER;
    Line "line" NAMED PROSE STRING DRAWN;
    CodeBlock "code_block" NAMED UNIT EXACT;
    Code "code" NAMED STRING EXACT;
    Directive "directive" NAMED UNIT;
    Markup "markup" NAMED UNIT PROSE STRING EXACT;
    Mark "mark";
    Rule "rule" NAMED UNIT ENTRY FREE_BEFORE FREE_AFTER;
    Head "head" NAMED KEY;
    Block "block" NAMED BLOCK BODY FREE_BEFORE;
    Declaration "declaration" NAMED UNIT ENTRY FREE_BEFORE FREE_AFTER;
    Statement "statement" NAMED UNIT FREE_BEFORE FREE_AFTER;
    Group "group" NAMED;
    Word "word" NAMED IDENTIFIER;
    Number "number" NAMED LITERAL;
    String "string" NAMED STRING;
    Comment "comment" NAMED UNIT COMMENT;
}
