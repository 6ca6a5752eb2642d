//! The file of tokens, as several processes and crashes leave it.

use std::{
    fs::{self, OpenOptions},
    io::Write,
    path::{Path, PathBuf},
    time::Duration,
};

use orderless_gateway::{Role, Tokens};

use crate::harness::eventually;

fn file(dir: impl AsRef<Path>) -> PathBuf {
    dir.as_ref().join("gateway/tokens.jsonl")
}

fn issue(tokens: &Tokens, name: &str, count: usize) -> String {
    let clients = vec![format!("{name}@org1").parse().unwrap(); count];
    tokens.issue(&clients, Role::User, Tokens::LIFETIME).unwrap().remove(0).token
}

fn append(dir: impl AsRef<Path>, text: &str) {
    OpenOptions::new().append(true).open(file(dir)).unwrap().write_all(text.as_bytes()).unwrap();
}

#[test]
fn writers_at_once_lose_nothing_and_keep_no_token() {
    let dir = tempfile::tempdir().unwrap();
    let reader = Tokens::open(&dir).unwrap();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                let tokens = Tokens::open(&dir).unwrap();
                for token in (0..10).map(|_| issue(&tokens, "bob", 1)) {
                    assert!(reader.check(&token).unwrap().is_some());
                    assert!(!fs::read_to_string(file(&dir)).unwrap().contains(&token[token.len() - 32..]));
                }
            });
        }
    });
    assert_eq!(reader.list().unwrap().len(), 40);
}

#[test]
fn a_reader_follows_the_file_when_it_is_rewritten() {
    let dir = tempfile::tempdir().unwrap();
    let (reader, writer) = (Tokens::open(&dir).unwrap(), Tokens::open(&dir).unwrap());
    let (kept, dead) = (issue(&writer, "ann", 1), issue(&writer, "bob", 600));
    assert!(reader.check(&dead).unwrap().is_some());
    writer.revoke(|grant| grant.client.name() == "bob").unwrap();
    let fresh = issue(&writer, "eve", 1);
    assert_eq!(fs::read_to_string(file(&dir)).unwrap().lines().count(), 3);
    assert_eq!([kept, dead, fresh].map(|token| reader.check(&token).unwrap().is_some()), [true, false, true]);
}

#[test]
fn a_line_cut_short_is_dropped_and_a_damaged_one_lets_nobody_in() {
    let dir = tempfile::tempdir().unwrap();
    let tokens = Tokens::open(&dir).unwrap();
    let first = issue(&tokens, "bob", 1);
    append(&dir, "{\"grant\":{\"ha");
    let second = issue(&Tokens::open(&dir).unwrap(), "bob", 1);
    assert!(tokens.check(&first).unwrap().is_some() && tokens.check(&second).unwrap().is_some());
    append(&dir, "{\"revoke\":\"12\"}\n");
    assert!(tokens.check(&first).unwrap_err().to_string().contains("line 4 is damaged"));
    fs::write(file(&dir), "{\"format\":9}\n").unwrap();
    assert!(Tokens::open(&dir).err().unwrap().to_string().contains("upgrade"));
}

#[test]
fn no_changed_character_and_no_cut_revives_a_token_or_moves_it_to_another_user() {
    for is_of_first_release in [false, true] {
        let dir = tempfile::tempdir().unwrap();
        let tokens = Tokens::open(&dir).unwrap();
        issue(&tokens, "user1", 1);
        let revoked = issue(&tokens, "user2", 1);
        tokens.revoke(|grant| grant.is_for(&revoked)).unwrap();
        if is_of_first_release {
            fs::remove_file(file(&dir).with_added_extension("sum")).unwrap();
        }
        assert_eq!(Tokens::open(&dir).unwrap().list().unwrap().len(), 1);

        let whole = fs::read(file(&dir)).unwrap();
        let change = |place: usize| {
            let mut bytes = whole.clone();
            bytes[place] ^= 2;
            bytes
        };
        let cuts = (0..whole.len() - 1).map(|length| whole[..length].to_vec());
        for damaged in (0..whole.len()).map(change).chain(cuts) {
            fs::write(file(&dir), &damaged).unwrap();
            assert!(Tokens::open(&dir).is_err(), "{}", String::from_utf8_lossy(&damaged));
        }

        fs::remove_file(file(&dir)).unwrap();
        let fresh = issue(&Tokens::open(&dir).unwrap(), "user1", 1);
        assert!(Tokens::open(&dir).unwrap().check(&fresh).unwrap().is_some());
    }
}

#[tokio::test]
async fn a_process_that_stays_up_forgets_expired_tokens() {
    let dir = tempfile::tempdir().unwrap();
    let tokens = Tokens::open(&dir).unwrap();
    tokens.issue(&vec!["bob@org1".parse().unwrap(); 1100], Role::User, Duration::from_secs(2)).unwrap();
    eventually(async || tokens.list().unwrap().is_empty().then_some(())).await;
    issue(&tokens, "eve", 1);
    assert_eq!(fs::read_to_string(file(&dir)).unwrap().lines().count(), 2);
}
