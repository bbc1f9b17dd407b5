//! Tables in LaTeX, which need the `booktabs` package. With `graphicx` too, a table that is wider
//! than the text shrinks to fit it.

use super::fit::{Part, parts};
use crate::harness::record::printable;
use crate::report::table::Table;

/// The characters that fit across a page.
const WIDTH: usize = 112;
/// In points. A `tabular` cannot break across pages, so a long table is set as several.
const ROOM_IN_AN_ARTICLE: usize = 480;
const ROOM_ON_OUR_PAGE: usize = 660;
const ROW_HEIGHT: usize = 10;
const RULE_HEIGHT: usize = 5;
/// Sets the table in box 0. If that is too wide and cannot shrink, it takes from both margins.
const PLACE_BOX: &str = r"\ifdim\wd0>\linewidth\ifdefined\resizebox\setbox0\hbox{\resizebox{\linewidth}{!}{\box0}}%
\else\setbox0\hbox to\linewidth{\hss\box0\hss}\fi\fi\box0\smallskip";
/// In a note, a line may break after this many letters without a space.
const LONGEST_WORD: usize = 30;
/// The letters beyond ASCII that pdfLaTeX sets in its default font encoding.
const KNOWN_LETTERS: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ\
                             ĆćČčĎďĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŤťŮůŰűŹźŻżŽž";

/// A fragment to `\input`, or a whole document.
pub(crate) fn render(tables: &[Table], standalone: bool) -> String {
    let room = if standalone { ROOM_ON_OUR_PAGE } else { ROOM_IN_AN_ARTICLE };
    let body = tables.iter().map(|table| render_one(table, room)).collect::<Vec<_>>().join("\n");
    if !standalone {
        return format!(
            "% Needs \\usepackage{{booktabs}}. With graphicx, wide tables shrink to fit.\n{body}"
        );
    }
    format!(
        "\\documentclass{{article}}\n\\usepackage[margin=15mm]{{geometry}}\n\
         \\usepackage{{booktabs,graphicx}}\n\\begin{{document}}\n{body}\\end{{document}}\n"
    )
}

fn render_one(table: &Table, room: usize) -> String {
    let mut text = "\\par\\begingroup\\footnotesize\\setlength{\\tabcolsep}{4pt}\n".to_owned();
    text.extend(parts(table, WIDTH).iter().map(|part| tabulars(part, room)));
    text += "\\raggedright\n";
    text.extend(table.notes.iter().map(|note| format!("{}\\par\n", breakable(note))));
    text + "\\endgroup\\medskip\n"
}

fn tabulars(part @ Part { table, .. }: &Part, room: usize) -> String {
    let columns = &table.columns;
    let row = |cells: Vec<String>| cells.join(" & ") + " \\\\\n";
    let alignment: String = columns.iter().map(|it| if it.is_figure { 'r' } else { 'l' }).collect();
    let titles = row(columns.iter().map(|it| escape(it.title)).collect());
    let units = row(columns.iter().map(|it| escape(it.unit.unwrap_or(""))).collect());
    let open = format!(
        "\\setbox0\\hbox{{\\begin{{tabular}}{{{alignment}}}\n\\toprule\n{titles}{units}\\midrule\n"
    );
    let close = format!("\\bottomrule\n\\end{{tabular}}}}\n{PLACE_BOX}\n");
    let (mut text, mut height, has_rules) = (open.clone(), 0, part.has_tall_groups());
    for group in &table.groups {
        let lines: Vec<_> = group.lines(columns.len()).collect();
        let whole = RULE_HEIGHT + ROW_HEIGHT * lines.len();
        for (place, line) in lines.into_iter().enumerate() {
            if height > 0 && height + if place == 0 { whole } else { ROW_HEIGHT } > room {
                text.extend([&*close, &open]);
                height = 0;
            } else if place == 0 && height > 0 && has_rules {
                text += "\\midrule\n";
                height += RULE_HEIGHT;
            }
            text += &row(line.into_iter().map(escape).collect());
            height += ROW_HEIGHT;
        }
    }
    text + &close
}

fn breakable(note: &str) -> String {
    let word = |word: &str| {
        let letters = Vec::from_iter(word.chars());
        let pieces = letters.chunks(LONGEST_WORD).map(|piece| escape(&String::from_iter(piece)));
        Vec::from_iter(pieces).join("\\allowbreak{}")
    };
    Vec::from_iter(note.split(' ').map(word)).join(" ")
}

fn escape(text: &str) -> String {
    let mut escaped = String::from(if text.starts_with(' ') { "\\quad " } else { "" });
    for character in printable(text.trim_start()).chars() {
        let spelling = match character {
            '%' | '&' | '#' | '$' | '{' | '}' => format!("\\{character}"),
            // The default text font has no glyph for these, and the typewriter font does.
            '_' | '"' | '\\' | '^' | '~' | '`' => format!("\\texttt{{\\char{}}}", character as u32),
            '<' => "\\textless{}".to_owned(),
            '>' => "\\textgreater{}".to_owned(),
            '|' => "\\textbar{}".to_owned(),
            '≤' => "$\\le$".to_owned(),
            '±' => "$\\pm$".to_owned(),

            // After a line break or a rule, these would be read as its options.
            '[' | '*' | '(' if escaped.is_empty() => format!("{{{character}}}"),
            '-' | '\'' if escaped.ends_with(character) => format!("{{}}{character}"),
            _ if character.is_ascii() || KNOWN_LETTERS.contains(character) => character.into(),
            _ => format!(
                "{{\\ifdefined\\Umathcode\\char{0} \\else[U+{0:04X}]\\fi}}",
                character as u32
            ),
        };
        escaped += &spelling;
    }
    escaped
}
