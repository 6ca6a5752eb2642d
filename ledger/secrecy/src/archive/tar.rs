//! The old style of tar that Belenios writes: plain files, and no mark at the end.

use std::io::{self, Write};

const BLOCK: usize = 512;
/// A size or a time has eleven octal digits.
const MOST: u64 = (1 << 33) - 1;

pub(super) fn append(out: &mut impl Write, name: &str, time: u64, content: &[u8]) -> io::Result<()> {
    let size = content.len() as u64;
    if size > MOST || time > MOST {
        return Err(io::Error::new(
            io::ErrorKind::InvalidInput,
            "a size or a time is too great for the archive",
        ));
    }
    let mut header = [0; BLOCK];
    header[..name.len()].copy_from_slice(name.as_bytes());
    // Mode, owner, group, size, time, the checksum as spaces, and the kind.
    let fields = format!("0000644\x000000000\x000000000\0{size:011o}\0{time:011o}\0        0");
    header[100..157].copy_from_slice(fields.as_bytes());
    let checksum: u32 = header.iter().copied().map(u32::from).sum();
    header[148..155].copy_from_slice(format!("{checksum:06o}\0").as_bytes());
    out.write_all(&header)?;
    out.write_all(content)?;
    out.write_all(&[0; BLOCK][..content.len().next_multiple_of(BLOCK) - content.len()])
}
