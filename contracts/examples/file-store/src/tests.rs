use orderless_sdk::{prelude::*, serde_json::from_value, testing::*};

use super::{FileStore, MAX_CHUNK_BYTES};

fn save(network: &mut TestNetwork, client: &str, content: &[u8], replaces: &[Version]) {
    let upload = |chunk| network.call(client, "upload", json!({"data": Blob::from(chunk)})).unwrap();
    let chunks: Vec<Value> = content.chunks(MAX_CHUNK_BYTES).map(upload).collect();
    network.call(client, "save", json!({"file": "notes", "chunks": chunks, "replaces": replaces})).unwrap();
}

/// The file's versions, and the content of each.
fn load(network: &TestNetwork) -> (Vec<Version>, Vec<Vec<u8>>) {
    let versions = network.query("versions", json!({"file": "notes"})).unwrap();
    let versions: Vec<Versioned<Vec<Hash>>> = from_value(versions).unwrap();
    let download =
        |hash| from_value::<Blob>(network.query("download", json!({"hash": hash})).unwrap()).unwrap().0;
    versions
        .into_iter()
        .map(|file| (file.version, file.value.into_iter().flat_map(download).collect()))
        .unzip()
}

#[test]
fn a_file_comes_back_byte_for_byte() {
    let mut network = TestNetwork::new::<FileStore>();
    let mut random = Random::new(1);
    for length in [0, 1, MAX_CHUNK_BYTES, 2 * MAX_CHUNK_BYTES + 7] {
        let content: Vec<u8> = (0..length).map(|_| random.below(256) as u8).collect();
        save(&mut network, "ann", &content, &[]);
        assert_eq!(load(&network).1, [content]);
    }
}

#[test]
fn concurrent_versions_stay_until_someone_replaces_both() {
    let mut network = TestNetwork::new::<FileStore>();
    network.partition(&["org1", "org2"]);
    save(&mut network, "ann@org1", b"left", &[]);
    save(&mut network, "bob@org3", b"right", &[]);
    network.heal();
    let (versions, contents) = load(&network);
    assert_eq!(contents, [&b"left"[..], b"right"]);

    save(&mut network, "cy", b"merged", &versions);
    let (versions, contents) = load(&network);
    assert_eq!(contents, [b"merged"]);

    network.call("ann", "remove", json!({"file": "notes", "versions": versions})).unwrap();
    assert_eq!(network.query("files", json!({})).unwrap()["items"], json!([]));
}

#[test]
fn a_chunk_is_named_by_its_hash_and_limited_in_size() {
    let mut network = TestNetwork::new::<FileStore>();
    let hash = network.call("ann", "upload", json!({"data": Blob::from("abc")})).unwrap();
    assert_eq!(hash, "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
    let refusal =
        network.call("ann", "upload", json!({"data": Blob(vec![0; MAX_CHUNK_BYTES + 1])})).unwrap_err();
    assert_eq!(refusal.code, "chunk_too_large");
}
