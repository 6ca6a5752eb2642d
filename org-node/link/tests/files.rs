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

/// Only root can give files away, so for other users it checks that all is written, and stays their own.
#[cfg(unix)]
#[test]
fn what_root_makes_in_a_users_folder_is_that_users_and_no_link_leads_further() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

    use files::Access::{Private, Public};
    let dir = tempfile::tempdir().unwrap();
    let at = |name: &str| dir.path().join(name);
    let owner = |name: &str| at(name).metadata().unwrap().uid();
    let own = owner("");
    let service = if own == 0 { 65534 } else { own };
    for folder in ["service", "roots", "shared"] {
        fs::create_dir(at(folder)).unwrap();
    }
    fs::set_permissions(at("shared"), fs::Permissions::from_mode(0o1777)).unwrap();
    for file in ["roots/secret", "roots/node.key", "roots/network.json", "shared/planted"] {
        fs::write(at(file), "").unwrap();
    }
    fs::set_permissions(at("roots/network.json"), fs::Permissions::from_mode(0o604)).unwrap();
    for name in ["service", "roots/node.key", "shared/planted"] {
        chown(at(name), Some(service), None).unwrap();
    }

    files::create_private_dir(&at("service/a/b/c")).unwrap();
    files::replace(&at("service/a/file"), b"", Private).unwrap();
    files::open_private(&at("service/a/lock")).unwrap();
    files::write_key(&at("service/key"), &files::generate_key()).unwrap();
    files::write_key_like(&at("roots/node.2.key"), &files::generate_key(), &at("roots/node.key")).unwrap();
    files::create_private_dir_like(&at("roots/data"), &at("roots/node.key")).unwrap();
    files::replace(&at("roots/node.key"), b"", Private).unwrap();
    let in_service = ["a", "a/b", "a/b/c", "a/file", "a/lock", "key"].map(|name| format!("service/{name}"));
    let in_roots = ["node.key", "node.2.key", "data"].map(|name| format!("roots/{name}"));
    for name in in_service.iter().chain(&in_roots) {
        assert_eq!(owner(name), service, "{name}");
    }
    files::replace(&at("roots/network.json"), b"", Public).unwrap();
    assert!(own != 0 || at("roots/network.json").metadata().unwrap().mode() & 0o777 == 0o604);
    assert_eq!(files::check_not_intruding(&at("service/new/data")).is_err(), own == 0);
    files::check_not_intruding(&at("roots/new")).unwrap();

    fs::create_dir(at("service/tree")).unwrap();
    symlink(at("roots"), at("service/tree/folder")).unwrap();
    fs::hard_link(at("roots/secret"), at("service/tree/file")).unwrap();
    symlink(at("roots/network.json"), at("service/lock")).unwrap();
    files::hand_over(&at("service/tree")).unwrap();
    files::open_private(&at("service/lock")).unwrap();
    files::replace(&at("shared/planted"), b"", Private).unwrap();
    assert_eq!(owner("service/tree"), service);
    assert_eq!(["roots", "roots/secret", "roots/network.json", "shared/planted"].map(owner), [own; 4]);
}
