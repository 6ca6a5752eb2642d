//! Checksums for small files. They show accidents, not forgery.

/// What precedes the checksum of a JSON object.
const JSON_FIELD: &str = r#","checksum":""#;

/// The text, a space, its CRC-32 and a line feed.
pub fn line(text: &str) -> String {
    format!("{text} {}\n", digits(text))
}

/// The text of what [`line()`] gave, unless that has changed.
pub fn text_of(bytes: &[u8]) -> Option<&str> {
    let (text, checksum) = str::from_utf8(bytes).ok()?.strip_suffix('\n')?.rsplit_once(' ')?;
    (checksum == digits(text)).then_some(text)
}

/// Gives a JSON object a last field with the checksum of the others. Readers that do not know it pass it over.
pub fn with_json_field(object: &str) -> String {
    let fields = object.strip_suffix('}').expect("it is an object");
    format!("{fields}{JSON_FIELD}{}\"}}", digits(fields))
}

/// Whether a JSON object has that field, and does not match it.
pub fn fails_json_field(object: &str) -> bool {
    object.rsplit_once(JSON_FIELD).is_some_and(|(fields, rest)| !rest.starts_with(&digits(fields)))
}

fn digits(text: &str) -> String {
    format!("{:08x}", crc32fast::hash(text.as_bytes()))
}
