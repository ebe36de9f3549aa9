//! The terminal's colours, for dark and light backgrounds, in 24 bits and in the 256 that all terminals have.

use anstyle::{Ansi256Color, AnsiColor, Color, RgbColor, Style};

use crate::diff::{ChangeKind, Side};
use crate::report::line::Look;
use crate::syntax::Highlight;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Palette {
    pub is_light: bool,
    pub is_true_color: bool,
}

/// The look of text that is not code.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Ink {
    Plain,
    Bold,
    Faint,
    Rule,
    Warning,
    /// The colour of a kind of change, as it looks on one side.
    Accent(ChangeKind, Side),
}

/// One colour for a dark background and one for a light one, each as RGB and as an index.
type Shade = [(u32, u8); 2];

/// The colours of one kind of change.
struct Hue {
    text: Shade,
    /// Behind a whole row.
    tint: Shade,
    /// Behind single tokens.
    emphasis: Shade,
}

#[rustfmt::skip]
fn hue(kind: ChangeKind, side: Side) -> Hue {
    let [text, tint, emphasis] = match (kind, side) {
        (ChangeKind::Delete, _) | (ChangeKind::Update, Side::Old) =>
            [[(0xff7b72, 210), (0xc0262d, 160)], [(0x3d1c20,  52), (0xffe9e7, 224)], [(0x8a2b33, 124), (0xffb8b5, 217)]],
        (ChangeKind::Insert | ChangeKind::Update, _) =>
            [[(0x5fd078,  78), (0x17762f,  28)], [(0x16321f,  22), (0xe0f8e4, 194)], [(0x1f6b39,  28), (0x9fe8b0, 157)]],
        (ChangeKind::Rename, _) =>
            [[(0xe3b341, 179), (0x8a6100, 130)], [(0x382e14, 236), (0xfff6d0, 230)], [(0x6b5212,  94), (0xf8df85, 222)]],
        (ChangeKind::Move, _) =>
            [[(0x6cb2ff,  75), (0x0b62cc,  26)], [(0x172944,  17), (0xe1f0ff, 195)], [(0x24508f,  25), (0xaed6ff, 153)]],
        (ChangeKind::Copy, _) =>
            [[(0x4fd1d9,  80), (0x08737c,  30)], [(0x113236,  23), (0xdcf7f6, 195)], [(0x14636d,  30), (0x96e5e3, 123)]],
        (ChangeKind::Glue, _) =>
            [[(0xd2a8ff, 183), (0x7b45d6,  92)], [(0x2e2147,  53), (0xf4ebff, 225)], [(0x5b3a99,  55), (0xdcc2ff, 183)]],
    };
    Hue { text, tint, emphasis }
}

const TEXT: Shade = [(0xdde3ea, 253), (0x1f2328, 234)];
const BRIGHT: Shade = [(0xffffff, 231), (0x000000, 16)];
const FAINT: Shade = [(0x868f9b, 245), (0x687079, 243)];
const RULE: Shade = [(0x4a525d, 240), (0xbcc4cd, 250)];

/// Syntax colours stay clear of red and green, which mean changes.
fn syntax(highlight: Highlight) -> Shade {
    match highlight {
        Highlight::Comment => [(0x929ba7, 247), (0x667079, 243)],
        Highlight::String => [(0xd9c08a, 180), (0x7d5a00, 94)],
        Highlight::Literal => [(0xf0a776, 216), (0xa34a0a, 130)],
        Highlight::Keyword => [(0xc79bf2, 141), (0x7c3aba, 91)],
        Highlight::Type => [(0x72c9d1, 116), (0x0a6c78, 30)],
        Highlight::Function => [(0x8ab4f8, 111), (0x2456b8, 25)],
    }
}

impl Palette {
    fn color(self, shade: Shade) -> Color {
        let (rgb, index) = shade[usize::from(self.is_light)];
        let [_, red, green, blue] = rgb.to_be_bytes();
        if self.is_true_color {
            RgbColor(red, green, blue).into()
        } else {
            Ansi256Color(index).into()
        }
    }

    pub(super) fn ink(self, ink: Ink) -> Style {
        match ink {
            Ink::Plain => Style::new(),
            Ink::Bold => Style::new().bold(),
            Ink::Faint => self.color(FAINT).on_default(),
            Ink::Rule => self.color(RULE).on_default(),
            Ink::Warning => AnsiColor::Yellow.on_default(),
            Ink::Accent(kind, side) => self.color(hue(kind, side).text).on_default(),
        }
    }

    /// Wherever the background is set the text's colour is too, so a wrong guess at the theme stays readable.
    pub(super) fn code(
        self,
        look: Look,
        emphasis: Option<ChangeKind>,
        tint: Option<ChangeKind>,
        side: Side,
    ) -> Style {
        let background =
            emphasis.map(|kind| hue(kind, side).emphasis).or(tint.map(|kind| hue(kind, side).tint));
        let foreground = match look {
            _ if emphasis.is_some() => Some(BRIGHT),
            Look::Syntax(highlight) => Some(syntax(highlight)),
            Look::StandIn => Some(FAINT),
            Look::Plain => background.map(|_| TEXT),
        };
        let style = Style::new().fg_color(foreground.map(|shade| self.color(shade)));
        let style = style.bg_color(background.map(|shade| self.color(shade)));
        if look == Look::StandIn { style.italic() } else { style }
    }
}
