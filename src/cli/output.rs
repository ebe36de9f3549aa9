//! The flags that every command's output shares, and the stream that it is written to.

use std::io::{self, BufWriter, IsTerminal, Write};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ColorChoice};

use super::pager::Pager;
use crate::report::terminal::{Palette, Screen};
use crate::workspace::git::caller;
use crate::workspace::{Settings, Theme};

const BUFFER_BYTES: usize = 1 << 16;

#[derive(Clone, Copy, Debug, Default, Args)]
#[command(next_help_heading = "Terminal")]
pub(super) struct OutputFlags {
    /// When to use colour; `auto` means on a terminal, unless NO_COLOR is set
    #[arg(long, value_name = "WHEN", default_value = "auto", default_missing_value = "always", num_args = 0..=1)]
    color: ColorChoice,

    /// The same as --color=never
    #[arg(long, overrides_with = "color")]
    no_color: bool,

    /// Which background the colours are made for [default: auto]
    #[arg(long, env = "TREELENS_THEME", hide_env_values = true, value_parser = theme_parser())]
    theme: Option<Theme>,

    /// Wrap lines at this many columns [default: the terminal's width]
    #[arg(long, value_name = "COLUMNS", value_parser = clap::value_parser!(u16).range(1..))]
    width: Option<u16>,

    /// Do not send the output through $TREELENS_PAGER, $PAGER or less
    #[arg(long)]
    pub no_pager: bool,
}

fn theme_parser() -> impl TypedValueParser<Value = Theme> {
    PossibleValuesParser::new(["auto", "dark", "light"]).map(|name| match name.as_str() {
        "dark" => Theme::Dark,
        "light" => Theme::Light,
        _ => Theme::Auto,
    })
}

impl OutputFlags {
    /// How to draw for whatever reads standard output.
    pub(super) fn screen(&self, settings: &Settings) -> Screen {
        let under_git_pager = std::env::var_os("GIT_PAGER_IN_USE")
            .is_some_and(|value| value == "true" || value == "1");
        let is_seen = under_git_pager || io::stdout().is_terminal();
        let has_color = match self.color {
            _ if self.no_color => false,
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto if variable("NO_COLOR").is_some() => false,
            ColorChoice::Auto if caller::is_git() && variable("CLICOLOR_FORCE").is_none() => {
                caller::wants_color(is_seen && can_color())
            }
            ColorChoice::Auto if under_git_pager => can_color(),
            ColorChoice::Auto => {
                anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never
            }
        };
        let palette = has_color.then(|| Palette {
            theme: match self.theme.unwrap_or(settings.view.theme) {
                Theme::Auto => stated_theme(),
                theme => theme,
            },
            is_true_color: variable("COLORTERM")
                .is_some_and(|value| value == "truecolor" || value == "24bit"),
        });
        let width = self.width.or_else(|| is_seen.then(terminal_width).flatten());
        Screen {
            palette,
            width: width.map(usize::from),
            tab_width: settings.view.tab_width.get().into(),
        }
    }

    /// Lets `write` fill standard output, through the pager on a terminal. A reader that leaves early is no error.
    pub(super) fn write(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        self.write_slowly(&|| (), write)
    }

    /// The same, and `on_leaving` is called as soon as the reader leaves the pager.
    pub(super) fn write_slowly(
        &self,
        on_leaving: &(dyn Fn() + Sync),
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        let _stage = tracing::debug_span!("output").entered();
        let buffered = |stream: &mut dyn Write| {
            let mut stream = BufWriter::with_capacity(BUFFER_BYTES, stream);
            write(&mut stream).and_then(|()| stream.flush())
        };
        let written =
            match (!self.no_pager && io::stdout().is_terminal()).then(Pager::start).flatten() {
                Some(pager) => pager.show(on_leaving, buffered),
                None => buffered(&mut anstream::AutoStream::always(io::stdout().lock())),
            };
        written.or_else(
            |error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) },
        )
    }

    /// Prints text that needs no pager.
    pub(super) fn print(text: &[u8]) -> io::Result<()> {
        Self { no_pager: true, ..Self::default() }.write(|out| out.write_all(text))
    }
}

/// A variable of the environment. An empty one counts as unset.
fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

fn can_color() -> bool {
    variable("TERM").is_none_or(|term| term != "dumb")
}

fn terminal_width() -> Option<u16> {
    let stated =
        variable("COLUMNS").and_then(|columns| columns.parse().ok()).filter(|&columns| columns > 0);
    stated.or_else(|| terminal_size::terminal_size().map(|(width, _)| width.0))
}

/// Many terminals state their colours in `COLORFGBG`, as ANSI numbers with the background last.
fn stated_theme() -> Theme {
    match variable("COLORFGBG").and_then(|colors| colors.rsplit(';').next()?.parse::<u8>().ok()) {
        Some(7 | 15) => Theme::Light,
        Some(0 | 8) => Theme::Dark,
        _ => Theme::Auto,
    }
}
