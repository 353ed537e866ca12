//! Tables as text, CSV, Markdown or LaTeX. Cells are plain text in all of them.

pub mod grid;

use unicode_width::UnicodeWidthStr;

#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Format {
    Text,
    Json,
    Csv,
    Markdown,
    Latex,
}

/// The first row is the header. JSON has a shape of its own in each command, so here it is text.
pub fn render(rows: &[Vec<String>], format: Format) -> csv::Result<String> {
    render_with(rows, format, &"l".repeat(rows.first().map_or(0, Vec::len)))
}

/// A table of numbers whose first column is a header too.
fn render_grid(rows: &[Vec<String>], format: Format) -> csv::Result<String> {
    render_with(rows, format, &format!("c|{}", "r".repeat(rows.first().map_or(1, Vec::len) - 1)))
}

/// `alignment` is LaTeX's.
fn render_with(rows: &[Vec<String>], format: Format, alignment: &str) -> csv::Result<String> {
    let columns = rows.first().map_or(0, Vec::len);
    let lines = |escape: &dyn Fn(&str) -> String, [open, between, close]: [&str; 3]| -> Vec<String> {
        let cells: Vec<Vec<String>> =
            rows.iter().map(|row| row.iter().map(|cell| escape(cell)).collect()).collect();
        let widths: Vec<usize> =
            (0..columns).map(|i| cells.iter().map(|row| row[i].width()).max().unwrap_or(0)).collect();
        let padded = |(cell, width): (&String, &usize)| format!("{cell}{}", " ".repeat(width - cell.width()));
        let line = |row: &Vec<String>| row.iter().zip(&widths).map(padded).collect::<Vec<_>>().join(between);
        cells.iter().map(|row| format!("{open}{}{close}", line(row)).trim_end().to_owned()).collect()
    };
    let lines = match format {
        Format::Text | Format::Json => lines(&str::to_owned, ["", "  ", ""]),
        Format::Markdown => {
            let mut lines = lines(&markdown, ["| ", " | ", " |"]);
            lines.insert(1, format!("|{}", "---|".repeat(columns)));
            lines
        }
        Format::Latex => {
            let mut lines = lines(&latex, ["", " & ", r" \\"]);
            lines.insert(1, r"\hline".to_owned());
            lines.insert(0, format!(r"\begin{{tabular}}{{{alignment}}}"));
            lines.push(r"\end{tabular}".to_owned());
            lines
        }
        Format::Csv => {
            let mut writer = csv::Writer::from_writer(Vec::new());
            for row in rows {
                // A spreadsheet would take these for formulas.
                let quote = |cell: &str| {
                    if cell.len() > 1 && cell.starts_with(['=', '+', '-', '@']) { "'" } else { "" }
                };
                writer.write_record(row.iter().map(|cell| format!("{}{cell}", quote(cell))))?;
            }
            writer.flush()?;
            return Ok(String::from_utf8_lossy(writer.get_ref()).into_owned());
        }
    };
    Ok(lines.join("\n") + "\n")
}

/// Text that Markdown shows as it is, on one line, in a paragraph or in a cell.
pub fn markdown(text: &str) -> String {
    let mut out = String::new();
    for (at, c) in text.char_indices() {
        let starts_block = at == 0 && "#>".contains(c);
        let starts_entity = c == '&' && text[at + 1..].starts_with(|next: char| !next.is_whitespace());
        if starts_block || starts_entity || "\\|*_`<[$~".contains(c) {
            out.push('\\');
        }
        out.push(if c.is_control() { ' ' } else { c });
    }
    out
}

/// Text that pdflatex prints as it is, on one line. A character that its fonts lack is printed as
/// its code point.
pub fn latex(text: &str) -> String {
    const SYMBOLS: [(char, &str); 19] = [
        ('∖', r"\backslash"),
        ('κ', r"\kappa"),
        ('ε', r"\varepsilon"),
        ('λ', r"\lambda"),
        ('Σ', r"\Sigma"),
        ('≥', r"\ge"),
        ('≤', r"\le"),
        ('≠', r"\ne"),
        ('∈', r"\in"),
        ('∅', r"\emptyset"),
        ('∪', r"\cup"),
        ('∩', r"\cap"),
        ('⊕', r"\oplus"),
        ('→', r"\to"),
        ('−', "-"),
        ('…', r"\ldots"),
        ('<', "<"),
        ('>', ">"),
        ('|', "|"),
    ];
    let escape = |c: char| match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => r"\textbackslash{}".to_owned(),
        '^' | '~' => format!("\\{c}{{}}"),
        '–' => "--".to_owned(),
        _ if let Some((_, symbol)) = SYMBOLS.iter().find(|(known, _)| *known == c) => format!("${symbol}$"),
        _ if c.is_control() => " ".to_owned(),
        _ if c.is_ascii() || "—‘’“”".contains(c) || is_accented_latin(c) => c.to_string(),
        _ => format!("(U+{:04X})", u32::from(c)),
    };
    text.chars().map(escape).collect()
}

/// Whether LaTeX's default fonts can compose this letter from an accent and a Latin letter.
fn is_accented_latin(c: char) -> bool {
    ('À'..='ž').contains(&c) && !"ÐðÞþĐđĦħĸĿŀŉŊŋŦŧĄąĘęĮįŲų".contains(c)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_cannot_end_its_line_or_start_markup() {
        assert_eq!(latex("\n\\end{x}^^5c😀é"), r" \textbackslash{}end\{x\}\^{}\^{}5c(U+1F600)é");
        assert_eq!(markdown("# ```\n<b>&lt;$x$"), r"\# \`\`\` \<b>\&lt;\$x\$");
    }

    #[test]
    fn cells_stay_plain_text_in_every_format() {
        let rows = [["κ", "b"], ["a|b_c", "=1,2"]].map(|row| row.map(String::from).to_vec());
        for (format, expected) in [
            (Format::Text, "κ      b\na|b_c  =1,2\n"),
            (Format::Csv, "κ,b\na|b_c,\"'=1,2\"\n"),
            (Format::Markdown, "| κ       | b    |\n|---|---|\n| a\\|b\\_c | =1,2 |\n"),
            (
                Format::Latex,
                "\\begin{tabular}{ll}\n$\\kappa$ & b    \\\\\n\\hline\na$|$b\\_c & =1,2 \\\\\n\\end{tabular}\n",
            ),
        ] {
            assert_eq!(render(&rows, format).unwrap(), expected);
        }
    }
}
