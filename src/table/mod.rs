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

pub fn markdown(cell: &str) -> String {
    cell.chars().flat_map(|c| "\\|*_`<[".contains(c).then_some('\\').into_iter().chain([c])).collect()
}

pub fn latex(cell: &str) -> String {
    let escape = |c: char| match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => r"\textbackslash{}".to_owned(),
        '^' => r"\^{}".to_owned(),
        '~' => r"\~{}".to_owned(),
        '<' | '>' | '|' => format!("${c}$"),
        '∖' => r"$\backslash$".to_owned(),
        '–' => "--".to_owned(),
        'κ' => r"$\kappa$".to_owned(),
        '≥' => r"$\ge$".to_owned(),
        '≤' => r"$\le$".to_owned(),
        plain => plain.to_string(),
    };
    cell.chars().map(escape).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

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
