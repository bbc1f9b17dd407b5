//! Tables in LaTeX, which need the `booktabs` package and no other.

use crate::harness::record::printable;
use crate::report::table::Table;

/// A `tabular` cannot break across pages, so a long table is set as several.
const MOST_ROWS: usize = 42;
/// The letters beyond ASCII that pdfLaTeX sets in its default font encoding.
const KNOWN_LETTERS: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ\
                             ĆćČčĎďĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŤťŮůŰűŹźŻżŽž";

/// A fragment to `\input`, or a whole document.
pub(crate) fn render(tables: &[Table], standalone: bool) -> String {
    let body = tables.iter().map(render_one).collect::<Vec<_>>().join("\n");
    if !standalone {
        return format!("% Needs \\usepackage{{booktabs}}.\n{body}");
    }
    format!(
        "\\documentclass{{article}}\n\\usepackage[margin=15mm]{{geometry}}\n\
         \\usepackage{{booktabs}}\n\\begin{{document}}\n{body}\\end{{document}}\n"
    )
}

fn render_one(table: &Table) -> String {
    let columns = &table.columns;
    let row = |cells: Vec<String>| cells.join(" & ") + " \\\\\n";
    let alignment: String = columns.iter().map(|it| if it.is_figure { 'r' } else { 'l' }).collect();
    let titles = row(columns.iter().map(|it| escape(it.title)).collect());
    let units = row(columns.iter().map(|it| escape(it.unit.unwrap_or(""))).collect());
    let open = format!(
        "\\noindent\\begin{{tabular}}{{{alignment}}}\n\\toprule\n{titles}{units}\\midrule\n"
    );
    let close = "\\bottomrule\n\\end{tabular}\\par\\smallskip\n";
    let (mut text, mut rows) =
        (format!("\\par\\begingroup\\footnotesize\\setlength{{\\tabcolsep}}{{4pt}}\n{open}"), 0);
    for group in &table.groups {
        let lines: Vec<_> = group.lines(columns.len()).collect();
        let length = lines.len();
        for (place, line) in lines.into_iter().enumerate() {
            if rows == MOST_ROWS || place == 0 && rows > 0 && rows + length > MOST_ROWS {
                text.extend([close, &open]);
                rows = 0;
            } else if place == 0 && rows > 0 && length > 1 {
                text += "\\midrule\n";
            }
            text += &row(line.into_iter().map(escape).collect());
            rows += 1;
        }
    }
    text += close;
    text.extend(table.notes.iter().map(|note| format!("\\noindent {}\\par\n", escape(note))));
    text + "\\endgroup\\medskip\n"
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
