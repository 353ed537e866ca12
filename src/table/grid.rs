//! A table of maxima as papers print it: m against n, or n against k.

use indexmap::IndexSet;

use super::{Format, render_grid};
use crate::answers::{Bounds, MaxAnswer, Status};

/// A settled cell is its value, an open one its bounds, and one without operands a dash.
fn entry(bounds: &Bounds) -> String {
    match (bounds.status, bounds.lower.filter(|&lower| lower > 0), bounds.upper) {
        (Status::Exact, Some(value), _) => value.to_string(),
        (Status::Impossible, ..) => "–".to_owned(),
        (_, Some(lower), Some(upper)) => format!("[{lower}, {upper}]"),
        (_, Some(lower), None) => format!("≥ {lower}"),
        (_, None, Some(upper)) => format!("≤ {upper}"),
        (_, None, None) => "?".to_owned(),
    }
}

/// Where both m and n vary on their own, there is one grid for each alphabet.
pub fn render(cells: &[MaxAnswer], format: Format) -> csv::Result<String> {
    let by_sizes = cells.iter().any(|cell| cell.m.is_some() && cell.m != cell.n);
    let place = |MaxAnswer { problem, letters: alphabet, .. }: &MaxAnswer| match problem.m() {
        Some(m) if by_sizes => [format!("k = {alphabet}: m ∖ n"), m.to_string(), problem.n().to_string()],
        Some(_) => ["m = n ∖ k".to_owned(), problem.n().to_string(), alphabet.to_string()],
        None => ["n ∖ k".to_owned(), problem.n().to_string(), alphabet.to_string()],
    };
    let places: Vec<[String; 3]> = cells.iter().map(place).collect();
    let [corners, rows, columns] =
        [0, 1, 2].map(|part| places.iter().map(|place| &place[part]).collect::<IndexSet<_>>());
    let mut grids = vec![vec![vec![String::new(); 1 + columns.len()]; 1 + rows.len()]; corners.len()];
    for ([corner, row, column], MaxAnswer { bounds, .. }) in places.iter().zip(cells) {
        let index = |set: &IndexSet<&String>, name| set.get_index_of(name).unwrap_or(0);
        let (grid, down, across) =
            (&mut grids[index(&corners, corner)], 1 + index(&rows, row), 1 + index(&columns, column));
        for (i, j, text) in
            [(0, 0, corner), (down, 0, row), (0, across, column), (down, across, &entry(bounds))]
        {
            grid[i][j].clone_from(text);
        }
    }
    let grids: Vec<String> = grids.iter().map(|grid| render_grid(grid, format)).collect::<Result<_, _>>()?;
    Ok(grids.join("\n"))
}
