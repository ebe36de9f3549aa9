//! The views of clone classes in the terminal.

use std::io::{self, Write};

use super::cell::{Cell, Gutter};
use super::columns::{column_widths, write_beside};
use super::{Ink, Screen, View};
use crate::clones::Class;
use crate::diff::{Side, Sides};
use crate::report::clones::pair::{Pair, Pairs};
use crate::report::clones::{DEFINITION, NAMED_MEMBERS, SHOWN_MEMBERS, Survey, caption, likeness};
use crate::report::escape::visible;
use crate::report::wording::counted;

pub(crate) fn write(
    out: &mut dyn Write,
    survey: &Survey,
    mut screen: Screen,
    view: View,
) -> io::Result<()> {
    writeln!(out, "{}", screen.ink(Ink::Bold, survey.totals()))?;
    if !survey.classes.is_empty() {
        writeln!(out, "{}", screen.ink(Ink::Faint, DEFINITION))?;
    }
    let widths = view.is_side_by_side(screen).then(|| column_widths(&mut screen));
    let pairs = Pairs::new(screen.palette.is_some());
    for (family, rank) in survey.families.iter().zip(1..) {
        let class = family.head();
        writeln!(out)?;
        screen.heading(
            out,
            &format!("{rank}. {}", family.title()),
            &[likeness(class.kind, class.similarity)],
        )?;
        let shown = if view == View::Summary { 0 } else { SHOWN_MEMBERS.min(class.members.len()) };
        for member in 1..shown {
            write_pair(out, class, member, &pairs.of(class, member), screen, widths)?;
        }
        if shown > 0 && shown < class.members.len() {
            screen.rule(out, "also")?;
        }
        for member in
            shown..class.members.len().min(if shown > 0 { NAMED_MEMBERS } else { usize::MAX })
        {
            writeln!(out, "   {}", caption(class, member))?;
        }
        if shown > 0 && class.members.len() > NAMED_MEMBERS {
            let more = class.members.len() - NAMED_MEMBERS;
            writeln!(
                out,
                "   {}",
                screen.ink(Ink::Faint, format_args!("and {more} more; --format summary lists all"))
            )?;
        }
        if let Some(slices) = family.slices() {
            writeln!(out, "   {}", screen.ink(Ink::Faint, slices))?;
            let most = if shown > 0 { NAMED_MEMBERS } else { usize::MAX };
            for place in family.further_places().iter().take(most) {
                writeln!(out, "   {place}")?;
            }
        }
    }
    if let Some(remainder) = survey.remainder() {
        writeln!(out, "\n{remainder}")?;
    }
    write_skipped(out, survey, screen)
}

/// In two columns if there are `widths`. In one, the first member stands only above the second.
fn write_pair(
    out: &mut dyn Write,
    class: &Class,
    member: usize,
    pair: &Pair,
    screen: Screen,
    widths: Option<Sides<usize>>,
) -> io::Result<()> {
    let (members, sources) = (Sides { old: 0, new: member }, pair.sources());
    let last_line =
        class.members[..=member].iter().map(|it| it.location.lines().end).max().unwrap_or(1);
    let gutter = Gutter { digits: (last_line.ilog10() as usize + 1).max(4), is_inline: false };
    let mut cells = Sides::from_fn(|side| {
        Cell::new(screen, gutter, widths.map(|it| it[side]).or(screen.width))
    });
    let passes: &[&[Side]] = match (widths, member) {
        (Some(_), _) => &[&Side::BOTH],
        (None, 1) => &[&[Side::Old], &[Side::New]],
        (None, _) => &[&[Side::New]],
    };
    for &sides in passes {
        match sides {
            [side] => screen.rule(out, &caption(class, members[*side]))?,
            _ if member > 1 => screen.rule(out, "")?,
            _ => {}
        }
        let mut draw = |draw_side: &dyn Fn(&mut Cell, Side)| {
            sides.iter().for_each(|&side| draw_side(&mut cells[side], side));
            match sides {
                [side] => cells[*side]
                    .drain()
                    .try_for_each(|strip| writeln!(out, "{}", strip.text.trim_end_matches(' '))),
                _ => write_beside(out, screen, &mut cells),
            }
        };
        if sides.len() > 1 {
            draw(&|cell, side| cell.notice(' ', &caption(class, members[side]), Ink::Bold))?;
        }
        for block in &pair.blocks {
            let lines = |side| block.rows.iter().filter(|row| row[side].is_some()).count();
            if block.is_folded {
                draw(&|cell, side| cell.notice('⋮', &counted(lines(side), "line"), Ink::Faint))?;
                continue;
            }
            for row in &block.rows {
                draw(&|cell, side| {
                    if let Some(line) = row[side] {
                        cell.line(&sources[side].line(line), side, [Some(line), None]);
                    }
                })?;
            }
        }
    }
    Ok(())
}

fn write_skipped(out: &mut dyn Write, survey: &Survey, screen: Screen) -> io::Result<()> {
    if !survey.skipped.is_empty() {
        writeln!(out)?;
        screen.heading(out, &counted(survey.skipped.len(), "skipped file"), &[])?;
    }
    for (reason, paths) in survey.skipped_by_reason() {
        writeln!(out, "{}: {}", visible(reason), screen.ink(Ink::Faint, paths.join(", ")))?;
    }
    Ok(())
}
