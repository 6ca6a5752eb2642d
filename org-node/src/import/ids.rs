//! What a spreadsheet leaves of an id that it has spoiled. Many people's ids become one such text.

/// "Not available" in several languages. The other errors end with `!` or `?`.
const NOT_AVAILABLE: [&str; 9] = ["N/A", "NV", "N/D", "N/B", "I/T", "SAKNAS", "YOK", "Н/Д", "GETTING_DATA"];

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

fn is_error(cell: &str) -> bool {
    if let Some(code) = cell.strip_prefix("Err:") {
        return is_digits(code);
    }
    let Some(rest) = cell.strip_prefix('#') else { return false };
    let is_too_narrow = rest.bytes().all(|byte| byte == b'#');
    is_too_narrow || rest.ends_with(['!', '?']) || NOT_AVAILABLE.contains(&rest)
}

/// The exponent must have a sign, since `12E4` can well be an id.
fn is_rounded(cell: &str) -> bool {
    let Some((mantissa, exponent)) = cell.split_once(['E', 'e']) else { return false };
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, "0"));
    is_digits(whole) && is_digits(fraction) && exponent.strip_prefix('+').is_some_and(is_digits)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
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
