//! Small files show their damage.

use std::fs;

use orderless_link::{checksum, files};

/// The bytes with each bit flipped in turn, and cut to each length.
fn damaged(whole: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let flip = |bit: usize| {
        let mut bytes = whole.to_vec();
        bytes[bit / 8] ^= 1 << (bit % 8);
        bytes
    };
    (0..8 * whole.len()).map(flip).chain((0..whole.len()).map(|length| whole[..length].to_vec()))
}

#[test]
fn no_damage_makes_a_key_file_give_another_key() {
    let dir = tempfile::tempdir().unwrap();
    let path = dir.path().join("node.key");
    let key = files::generate_key();
    files::write_key(&path, &key).unwrap();
    for bytes in damaged(&fs::read(&path).unwrap()) {
        fs::write(&path, bytes).unwrap();
        match files::read_key(&path) {
            Ok(found) => assert_eq!(found.public(), key.public()),
            Err(error) => assert!(error.to_string().contains("node.key"), "{error}"),
        }
    }
}

#[test]
fn any_damage_to_a_line_with_a_checksum_shows() {
    let line = checksum::line("two words");
    assert_eq!(checksum::text_of(line.as_bytes()), Some("two words"));
    assert!(damaged(line.as_bytes()).all(|bytes| checksum::text_of(&bytes).is_none()));
}

#[test]
fn no_damage_changes_a_field_of_an_object_with_a_checksum() {
    let plain = r#"{"version":17}"#;
    let object = checksum::with_json_field(plain);
    assert!(!checksum::fails_json_field(plain) && !checksum::fails_json_field(&object));
    for text in damaged(object.as_bytes()).filter_map(|bytes| String::from_utf8(bytes).ok()) {
        if let Ok(value) = serde_json::from_str::<serde_json::Value>(&text) {
            assert!(checksum::fails_json_field(&text) || value["version"] == 17, "{text}");
        }
    }
}
