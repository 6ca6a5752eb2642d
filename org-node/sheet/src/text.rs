//! Decodes text in the encodings that people save them in, and refuses those that would be a guess.

use anyhow::{Result, bail, ensure};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Western words have a few accents; this many in a row are another script in another code page.
const FOREIGN_RUN: usize = 4;
/// The bytes that Windows-1252 leaves undefined.
const UNDEFINED: [u8; 5] = [0x81, 0x8d, 0x8f, 0x90, 0x9d];

pub struct Text {
    pub text: String,
    /// Whether it was read as Windows-1252 only because it is not UTF-8.
    pub assumed_western: bool,
}

/// A byte-order mark wins over `declared`.
pub fn decode(bytes: &[u8], declared: Option<&'static Encoding>) -> Result<Text> {
    let is_workbook = bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0");
    ensure!(!is_workbook, "it is a workbook or an archive, not text; save the sheet as CSV");
    let is_utf32 = bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff");
    ensure!(!is_utf32, "it is in UTF-32; save it as UTF-8");
    let unmarked = || declared.or_else(|| unmarked_utf16(bytes)).map(|encoding| (encoding, 0));
    let (text, assumed_western) = match Encoding::for_bom(bytes).or_else(unmarked) {
        Some((encoding, mark)) => (decode_as(encoding, &bytes[mark..])?, false),
        None => match decode_as(UTF_8, bytes) {
            Ok(text) => (text, false),
            Err(_) => (decode_western(bytes)?, true),
        },
    };
    if let Some(at) = text.find('\0') {
        bail!("line {} holds a zero byte, so this is not a text file", line_after(&text.as_bytes()[..at]));
    }
    Ok(Text { text, assumed_western })
}

/// Our headers and keys are mostly Latin, so in UTF-16 every other byte at the start is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(256)];
    let zeros = |first: usize| start.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    [(UTF_16BE, 0), (UTF_16LE, 1)]
        .into_iter()
        .find(|&(_, first)| zeros(first) > start.len() / 8 && zeros(first) > 4 * zeros(1 - first))
        .map(|(encoding, _)| encoding)
}

fn decode_as(encoding: &'static Encoding, bytes: &[u8]) -> Result<String> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::with_capacity(room.expect("the file's size is limited"));
    match decoder.decode_to_string_without_replacement(bytes, &mut text, true).0 {
        DecoderResult::InputEmpty => Ok(text),
        _ => bail!(
            "line {} is not valid {}; save the file again as UTF-8",
            line_after(text.as_bytes()),
            encoding.name()
        ),
    }
}

fn decode_western(bytes: &[u8]) -> Result<String> {
    let line = |at: usize| line_after(&bytes[..at]);
    let broken = line(bytes.utf8_chunks().next().map_or(0, |chunk| chunk.valid().len()));
    let cure = "save the file as UTF-8, or name its encoding, as in --encoding windows-1252";
    let mut start = 0;
    for row in bytes.split_inclusive(|byte| b"\r\n".contains(byte)) {
        if !row.is_ascii() && str::from_utf8(row).is_ok() {
            bail!(
                "its encoding is ambiguous: line {} is UTF-8, but line {broken} is not; {cure}",
                line(start)
            );
        }
        let is_foreign = row.windows(FOREIGN_RUN).any(|run| run.iter().all(|byte| !byte.is_ascii()));
        if is_foreign || row.iter().any(|byte| UNDEFINED.contains(byte)) {
            bail!(
                "its encoding is ambiguous: line {} is neither UTF-8 nor like Windows-1252; {cure}",
                line(start)
            );
        }
        if row.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
            bail!("its encoding is ambiguous: only a part of line {} is UTF-8; {cure}", line(start));
        }
        start += row.len();
    }
    decode_as(WINDOWS_1252, bytes)
}

/// How many lines end in these bytes, whether by LF, CR LF or CR.
pub fn line_ends(bytes: &[u8]) -> usize {
    let ends = |at: usize| bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'));
    (0..bytes.len()).filter(|&at| ends(at)).count()
}

fn line_after(bytes: &[u8]) -> usize {
    line_ends(bytes) + 1
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: &str = "voter,choice\r\nZoë,Müller €\r\n";

    fn refusal(bytes: &[u8]) -> String {
        decode(bytes, None).err().expect("it should be refused").to_string()
    }

    #[test]
    fn the_usual_encodings_give_the_same_text() {
        let mut files = vec![WINDOWS_1252.encode(SAMPLE).0.into_owned()];
        for text in [SAMPLE.to_owned(), format!("\u{feff}{SAMPLE}")] {
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            files.push(text.into_bytes());
        }
        for (index, file) in files.iter().enumerate() {
            let read = decode(file, None).unwrap();
            assert_eq!((read.text.as_str(), read.assumed_western), (SAMPLE, index == 0));
        }
    }

    #[test]
    fn another_code_page_must_be_named() {
        let bytes = encoding_rs::WINDOWS_1251.encode("voter\nИванов\n").0;
        assert!(refusal(&bytes).contains("line 2 is neither"));
        assert_eq!(decode(&bytes, Some(encoding_rs::WINDOWS_1251)).unwrap().text, "voter\nИванов\n");
    }

    #[test]
    fn what_is_not_one_text_is_refused_with_its_line() {
        assert!(refusal(b"a\nZo\xc3\xab\nZo\xeb\n").contains("line 2 is UTF-8, but line 3 is not"));
        assert!(refusal(b"\xef\xbb\xbfa\rb\rZo\xeb").contains("line 3 is not valid UTF-8"));
        assert!(refusal(b"voter,choice\nbob,a\0\n").contains("line 2 holds a zero byte"));
        assert!(refusal(b"a\nZo\xc3\xab Zo\xeb\n").contains("only a part of line 2"));
        assert!(refusal(b"PK\x03\x04").contains("save the sheet as CSV"));
    }
}
