//! Cells of a CSV file that a spreadsheet shows as text and never runs.

/// What a spreadsheet takes for the start of a formula, in its ASCII and full-width forms.
const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// A formula gets an apostrophe in front. A telephone number can run nothing, so it stays as it is.
pub fn cell(text: &str) -> String {
    let is_digits = |rest: &str| rest.bytes().all(|byte| byte.is_ascii_digit() || byte == b' ');
    let is_number = text.strip_prefix(['+', '-']).is_some_and(is_digits);
    let guard = if text.starts_with(FORMULA_STARTS) && !is_number { "'" } else { "" };
    // Some spreadsheets split at semicolons.
    if text.contains([',', ';', '"']) {
        return format!("\"{guard}{}\"", text.replace('"', "\"\""));
    }
    format!("{guard}{text}")
}

/// The text without that apostrophe, so that a cell of ours reads as it was.
pub fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS)).unwrap_or(cell)
}
