//! Reads the TOML files that people write, and words errors in them by file and line.

use std::path::Path;

use anyhow::{Context, Result, anyhow};
use orderless_link::files;
use serde::de::DeserializeOwned;

pub struct Source {
    name: String,
    text: String,
}

impl Source {
    pub fn new(name: &str, text: &str) -> Self {
        Self { name: name.into(), text: text.trim_start_matches('\u{feff}').into() }
    }

    /// Takes UTF-8, or UTF-16 with a byte-order mark as Windows saves it.
    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let bytes =
            files::read(path, files::MAX_SETTINGS_BYTES).with_context(|| format!("cannot read {name}"))?;
        let wide = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
            let units: Vec<u16> = rest.as_chunks().0.iter().copied().map(unit).collect();
            String::from_utf16(&units).map_err(|_| anyhow!("{name} is damaged UTF-16; save it as UTF-8"))
        };
        let text = match bytes.as_slice() {
            [0xff, 0xfe, rest @ ..] => wide(rest, u16::from_le_bytes)?,
            [0xfe, 0xff, rest @ ..] => wide(rest, u16::from_be_bytes)?,
            _ => str::from_utf8(&bytes).map(String::from).map_err(|cause| {
                let line = line_at(&bytes, cause.valid_up_to());
                anyhow!("{name}, line {line}: this is not UTF-8; save the file as UTF-8")
            })?,
        };
        Ok(Self::new(&name, &text))
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        toml::from_str(&self.text)
            .map_err(|cause| self.error(cause.span().map_or(0, |span| span.start), cause.message()))
    }

    /// An error about what stands at a byte offset.
    pub fn error(&self, offset: usize, cause: &str) -> anyhow::Error {
        let cause = cause.trim_end().replace(char::is_control, " ");
        let line = line_at(self.text.as_bytes(), offset);
        let is_pasted = self.text.lines().nth(line - 1).is_some_and(|text| text.contains('\u{a0}'));
        let hint = if is_pasted { " (the line has a no-break space; type a plain one)" } else { "" };
        anyhow!("{}, line {line}: {cause}{hint}", self.name)
    }
}

fn line_at(bytes: &[u8], offset: usize) -> usize {
    1 + bytes.iter().take(offset).filter(|byte| **byte == b'\n').count()
}
