//! The terminal's colours, for dark and light backgrounds, in 24 bits and in the 256 that all terminals have.

use anstyle::{Ansi256Color, AnsiColor, Color, RgbColor, Style};

use crate::diff::{ChangeKind, Side};
use crate::report::line::Look;
use crate::syntax::Highlight;
use crate::workspace::Theme;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Palette {
    /// `Auto` if the background is not known.
    pub theme: Theme,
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

/// A colour for text, and the one of the terminal's own that stands in on an unknown background.
type Pen = (Shade, AnsiColor);

/// The colours of one kind of change.
struct Hue {
    text: Pen,
    /// Behind a whole row, in RGB only.
    tint: [u32; 2],
    /// Behind single tokens.
    emphasis: Shade,
}

fn hue(kind: ChangeKind, side: Side) -> Hue {
    match (kind, side) {
        (ChangeKind::Delete, _) | (ChangeKind::Update, Side::Old) => Hue {
            text: ([(0xff7b72, 210), (0xc0262d, 160)], AnsiColor::Red),
            tint: [0x3d1c20, 0xffe9e7],
            emphasis: [(0x8a2b33, 124), (0xffb8b5, 217)],
        },
        (ChangeKind::Insert | ChangeKind::Update, _) => Hue {
            text: ([(0x5fd078, 78), (0x17762f, 28)], AnsiColor::Green),
            tint: [0x16321f, 0xe0f8e4],
            emphasis: [(0x1f6b39, 28), (0x9fe8b0, 157)],
        },
        (ChangeKind::Rename, _) => Hue {
            text: ([(0xe3b341, 179), (0x8a6100, 130)], AnsiColor::Yellow),
            tint: [0x382e14, 0xfff6d0],
            emphasis: [(0x6b5212, 94), (0xf8df85, 222)],
        },
        (ChangeKind::Move, _) => Hue {
            text: ([(0x6cb2ff, 75), (0x0b62cc, 26)], AnsiColor::BrightBlue),
            tint: [0x172944, 0xe1f0ff],
            emphasis: [(0x24508f, 25), (0xaed6ff, 153)],
        },
        (ChangeKind::Copy, _) => Hue {
            text: ([(0x4fd1d9, 80), (0x08737c, 30)], AnsiColor::Cyan),
            tint: [0x113236, 0xdcf7f6],
            emphasis: [(0x14636d, 30), (0x96e5e3, 123)],
        },
        (ChangeKind::Glue, _) => Hue {
            text: ([(0xd2a8ff, 183), (0x7b45d6, 92)], AnsiColor::Magenta),
            tint: [0x2e2147, 0xf4ebff],
            emphasis: [(0x5b3a99, 55), (0xdcc2ff, 183)],
        },
    }
}

const TEXT: Shade = [(0xdde3ea, 253), (0x1f2328, 234)];
const BRIGHT: Shade = [(0xffffff, 231), (0x000000, 16)];
/// These greys can be read on either background.
const FAINT: Shade = [(0x868f9b, 245), (0x687079, 243)];
const RULE: Shade = [(0x4a525d, 240), (0xbcc4cd, 250)];

/// Syntax colours stay clear of red and green, which mean changes. Comments are faint.
fn syntax(highlight: Highlight) -> Option<Pen> {
    Some(match highlight {
        Highlight::Comment => return None,
        Highlight::String => ([(0xd9c08a, 180), (0x7d5a00, 94)], AnsiColor::Yellow),
        Highlight::Literal => ([(0xf0a776, 216), (0xa34a0a, 130)], AnsiColor::Yellow),
        Highlight::Keyword => ([(0xc79bf2, 141), (0x7c3aba, 91)], AnsiColor::Magenta),
        Highlight::Type => ([(0x72c9d1, 116), (0x0a6c78, 30)], AnsiColor::Cyan),
        Highlight::Function => ([(0x8ab4f8, 111), (0x2456b8, 25)], AnsiColor::BrightBlue),
    })
}

/// Faint text on a tinted row needs more contrast than on the bare background.
const FAINT_ON_TINT: Shade = [(0xa3adb9, 250), (0x5a636d, 241)];

fn rgb(value: u32) -> Color {
    let [_, red, green, blue] = value.to_be_bytes();
    RgbColor(red, green, blue).into()
}

impl Palette {
    fn color(self, shade: Shade) -> Color {
        let (value, index) = shade[usize::from(self.theme == Theme::Light)];
        if self.is_true_color { rgb(value) } else { Ansi256Color(index).into() }
    }

    /// Text on the terminal's own background.
    fn bare(self, (shade, stand_in): Pen) -> Style {
        if self.theme == Theme::Auto {
            stand_in.on_default()
        } else {
            self.color(shade).on_default()
        }
    }

    pub(super) fn ink(self, ink: Ink) -> Style {
        match ink {
            Ink::Plain => Style::new(),
            Ink::Bold => Style::new().bold(),
            Ink::Faint => self.color(FAINT).on_default(),
            Ink::Rule => self.color(RULE).on_default(),
            Ink::Warning => self.bare(hue(ChangeKind::Rename, Side::New).text),
            Ink::Accent(kind, side) => self.bare(hue(kind, side).text),
        }
    }

    /// Wherever the background is set, the text's colour is too, so any terminal shows it legibly.
    pub(super) fn code(
        self,
        look: Look,
        emphasis: Option<ChangeKind>,
        tint: Option<ChangeKind>,
        side: Side,
    ) -> Style {
        let pen = if let Look::Syntax(highlight) = look { syntax(highlight) } else { None };
        let style = match (emphasis, tint) {
            (Some(kind), _) => self.color(BRIGHT).on(self.color(hue(kind, side).emphasis)),
            // None of the 256 colours is soft enough to lie behind whole rows.
            (None, Some(kind)) if !self.is_true_color => self.bare(hue(kind, side).text),
            (None, Some(kind)) => {
                let plain = if look == Look::Plain { TEXT } else { FAINT_ON_TINT };
                let tint = rgb(hue(kind, side).tint[usize::from(self.theme == Theme::Light)]);
                self.color(pen.map_or(plain, |(shade, _)| shade)).on(tint)
            }
            (None, None) if look == Look::Plain => Style::new(),
            (None, None) => pen.map_or(self.ink(Ink::Faint), |pen| self.bare(pen)),
        };
        if look == Look::StandIn { style.italic() } else { style }
    }
}
