//! Loops that scan out and back, over cells that leave it to chance where the scans stop.

use arbitrary::{Result, Unstructured};

/// Lays out some cells, and a loop whose first iteration over them ends where it began. Later
/// ones do too, unless it has added to a cell that a scan passes.
pub fn round_trip(data: &mut Unstructured) -> Result<String> {
    const HOME: usize = 30;
    let mut cells = [0_u8; 2 * HOME];
    for (index, cell) in cells.iter_mut().enumerate() {
        let is_inner = index.abs_diff(HOME) < 14;
        *cell = if is_inner { *data.choose(&[1, 1, 2, 3, 0])? } else { 0 };
    }
    cells[HOME] = data.int_in_range(2..=7)?;
    let moves = |by: isize| if by < 0 { "<" } else { ">" }.repeat(by.unsigned_abs());
    let mut text = String::from_iter(cells.map(|it| "+".repeat(it.into()) + ">"));
    text += &(moves(-(HOME as isize)) + "[-");
    cells[HOME] -= 1;
    let mut at = HOME as isize;
    for _ in 0..data.int_in_range(2..=4)? {
        let way = if at > HOME as isize { -1 } else { 1 };
        let (step, stride) = (data.int_in_range(-3..=3)?, *data.choose(&[1, 2, 3, 4, 6])?);
        text += &format!("{}[{}]", moves(step), moves(way * stride));
        at += step;
        while cells.get(at as usize).is_some_and(|&cell| cell != 0) {
            at += way * stride;
        }
        let (aside, (does, amount)) =
            (data.int_in_range(-7..=7)?, *data.choose(&[("+", 1), ("-", 255), ("", 0)])?);
        text += &format!("{}{does}{}", moves(aside), moves(-aside));
        if let Some(cell) = cells.get_mut((at + aside) as usize) {
            *cell = cell.wrapping_add(amount);
        }
    }
    Ok(text + &moves(HOME as isize - at) + "]")
}
