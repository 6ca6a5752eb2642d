//! What a spreadsheet leaves of an id that it has spoiled. Many people's ids become one such text.

/// "Not available" in several languages. The other errors end with `!` or `?`.
const NOT_AVAILABLE: [&str; 9] = ["N/A", "NV", "N/D", "N/B", "I/T", "SAKNAS", "YOK", "Н/Д", "GETTING_DATA"];

pub fn is_error(cell: &str) -> bool {
    if let Some(code) = cell.strip_prefix("Err:") {
        return is_digits(code);
    }
    let Some(rest) = cell.strip_prefix('#') else { return false };
    let is_too_narrow = rest.bytes().all(|byte| byte == b'#');
    is_too_narrow || rest.ends_with(['!', '?']) || NOT_AVAILABLE.contains(&rest)
}

/// The exponent must have a sign, since `12E4` can well be an id.
pub fn is_rounded(cell: &str) -> bool {
    let Some((mantissa, exponent)) = cell.split_once(['E', 'e']) else { return false };
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, "0"));
    is_digits(whole) && is_digits(fraction) && exponent.strip_prefix('+').is_some_and(is_digits)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
