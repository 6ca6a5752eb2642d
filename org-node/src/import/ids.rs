//! Refuses the clients' ids that a spreadsheet has spoiled.

use orderless_sheet::ids::{is_error, is_rounded};

/// Refuses a cell that should hold an id, and holds an error or a rounded number.
pub fn check(cell: &str) -> Result<(), String> {
    let cure = if is_error(cell) {
        "is a spreadsheet's error, not an id; correct the cell"
    } else if is_rounded(cell) {
        "is a number that a spreadsheet has rounded, not an id; format the column as text and enter the ids again"
    } else {
        return Ok(());
    };
    Err(format!("{cell:?} {cure}, or write a client of that name as name@org"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn errors_and_rounded_numbers_are_no_ids() {
        for cell in
            ["1.23457E+11", "1,23457E+11", "1e+15", "#N/A", "#NV", "#REF!", "#NAME?", "####", "Err:502"]
        {
            assert!(check(cell).is_err(), "{cell}");
        }
        for cell in ["123456789012", "12E4", "4E-12", "#1042", "E+1", "eve", "#N/A@org1", "1.2E+11@org1"] {
            assert_eq!(check(cell), Ok(()));
        }
    }
}
