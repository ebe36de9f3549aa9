//! The end of a view whose code was shown before its findings were known.

use std::io::{self, Write};

use super::{Ink, Screen, header};
use crate::clones::Finding;
use crate::report::wording::counted;

pub(crate) fn write_wait(out: &mut dyn Write, files: usize, screen: Screen) -> io::Result<()> {
    let notice = format!("looking for clones in {}…", counted(files, "unchanged file"));
    writeln!(out, "\n{}", screen.ink(Ink::Faint, notice))
}

pub(crate) fn write_findings(
    out: &mut dyn Write,
    findings: &[Finding],
    screen: Screen,
) -> io::Result<()> {
    match findings {
        [] => writeln!(out, "{}", screen.ink(Ink::Faint, "no findings")),
        _ => header::write_findings(out, findings, screen),
    }
}
