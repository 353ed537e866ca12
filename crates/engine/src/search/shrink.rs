//! Drops the letters that a witness does not need.

use crate::support::limits::Limit;

/// Removes letters from position `first` on, as long as those that are left are `enough`.
///
/// As in delta debugging, it tries to drop each half, then each quarter, and so on down to single
/// letters. At least one letter stays. The result is small, but need not be the smallest.
pub fn drop_letters<T>(
    letters: &mut Vec<T>,
    first: usize,
    mut enough: impl FnMut(&[&T]) -> Result<bool, Limit>,
) -> Result<(), Limit> {
    let mut run = letters.len() - first;
    while run > 1 {
        run = run.div_ceil(2);
        let mut start = first;
        while start < letters.len() {
            let end = letters.len().min(start + run);
            let kept: Vec<&T> = letters[..start].iter().chain(&letters[end..]).collect();
            if !kept.is_empty() && enough(&kept)? {
                letters.drain(start..end);
            } else {
                start = end;
            }
        }
    }
    Ok(())
}
