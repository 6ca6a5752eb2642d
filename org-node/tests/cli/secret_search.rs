//! A search for a voter's choice in all that a running election stores, logs and sends.

use std::{
    fs,
    io::{Read, Write},
    net::{Shutdown, TcpListener, TcpStream},
    sync::{Arc, Mutex},
    thread,
};

use orderless_elections::{Ballot, Terms, secret::Keys};
use orderless_node::NodeConfig;
use orderless_office::{
    link::Link,
    voter::{Paper, clock_now},
};
use serde_json::{Value, json};

use crate::{
    gateway,
    harness::{Site, files_in},
    secret_election::{draft, vote},
};

const SECRET_RANKING: [u8; 10] = [4, 9, 0, 7, 2, 6, 8, 1, 5, 3];
const OPEN_RANKING: [u8; 10] = [6, 1, 8, 3, 9, 0, 5, 2, 7, 4];
/// In the terms, a choice has its neighbours within this many bytes.
const NEAR: usize = 200;

/// What has passed in each direction of each connection.
type Traffic = Arc<Mutex<Vec<Vec<u8>>>>;

#[test]
fn no_store_log_or_message_of_a_secret_election_shows_a_choice() {
    let traffic = Traffic::default();
    let site = behind_proxies(&traffic);
    let _gateway = gateway::start(&site);
    let secret = hold(&site, &traffic, "hidden", &SECRET_RANKING);
    let open = hold(&site, &traffic, "shown", &OPEN_RANKING);
    assert!(secret.iter().all(|length| *length == secret[0]), "{secret:?}");
    assert!(open.iter().any(|length| *length != open[0]), "{open:?}");
    // A ballot of `voting` names its choice.
    site.ok(&format!("call voting create --as admin election=named choices={}", json!(names("named"))));
    site.ok(&format!("call voting vote --as admin election=named choice={}", names("named")[4]));
    site.converge();

    let files = files_in(&site.path(""));
    let kept = files.iter().filter(|path| !path.ends_with("election.json"));
    let stored: Vec<Vec<u8>> = kept.filter_map(|path| fs::read(path).ok()).collect();
    let sent = traffic.lock().unwrap().clone();
    for (place, haystacks) in [("the files", stored), ("the traffic", sent)] {
        let texts: Vec<String> = haystacks.iter().map(|bytes| text_of(bytes)).collect();
        let has_ranking = |ranking| texts.iter().any(|text| shows_ranking(text, ranking));
        let has_name = |election| texts.iter().any(|text| shows_name(text, election));
        assert!(has_ranking(&OPEN_RANKING) && has_name("named"), "the search misses a control in {place}");
        assert!(!has_ranking(&SECRET_RANKING) && !has_name("hidden"), "{place} show a choice");
    }
}

/// Each node listens elsewhere, and a proxy has its address, so peers, gateway and commands all pass through.
fn behind_proxies(traffic: &Traffic) -> Site {
    let mut site = Site::empty();
    site.ok(&format!("init --port {}", site.port));
    for number in 1..=4 {
        let path = site.path(&format!(".orderless/org{number}/node.toml"));
        let inner = site.port + 4 + number;
        let config =
            NodeConfig { listen: Some(([127, 0, 0, 1], inner).into()), ..NodeConfig::load(&path).unwrap() };
        config.save(&path).unwrap();
        let listener = TcpListener::bind(("127.0.0.1", site.port + number)).unwrap();
        let traffic = traffic.clone();
        thread::spawn(move || {
            for near in listener.incoming().flatten() {
                let Ok(far) = TcpStream::connect(("127.0.0.1", inner)) else { continue };
                relay(near.try_clone().unwrap(), far.try_clone().unwrap(), traffic.clone());
                relay(far, near, traffic.clone());
            }
        });
        site.start(&format!("org{number} --log orderless=trace"));
    }
    site.converge();
    site
}

fn relay(mut from: TcpStream, mut to: TcpStream, traffic: Traffic) {
    to.set_nodelay(true).ok();
    thread::spawn(move || {
        let index = {
            let mut all = traffic.lock().unwrap();
            all.push(Vec::new());
            all.len() - 1
        };
        let mut buffer = [0; 16_384];
        while let Ok(count @ 1..) = from.read(&mut buffer) {
            traffic.lock().unwrap()[index].extend(&buffer[..count]);
            if to.write_all(&buffer[..count]).is_err() {
                break;
            }
        }
        to.shutdown(Shutdown::Both).ok();
    });
}

fn names(election: &str) -> Vec<String> {
    (0..10).map(|number| format!("{election}-candidate-{number}")).collect()
}

/// Casts the ranking through the gateway and by the command, and an abstention. Returns the stored ballots' lengths.
fn hold(site: &Site, traffic: &Traffic, election: &str, ranking: &[u8]) -> Vec<usize> {
    let secret = election == "hidden";
    let choices = names(election);
    let question = |id, method| json!({"id": id, "method": method, "choices": choices});
    let questions = [question("ranked", "irv"), question("one", "plurality")];
    let links = draft(site, json!({"election": election, "secret": secret, "questions": questions}), &[1; 3]);
    site.ok(&format!("election open {election} --as admin"));
    let named: Vec<&String> = ranking.iter().map(|&mark| &choices[usize::from(mark)]).collect();
    vote(site, &links[0], json!({"ranked": named, "one": [named[0]]}));
    vote(site, &links[1], json!({}));

    let notice = site.ok(&format!("query elections notice election={election}"));
    let terms = notice["terms"].as_str().unwrap();
    let keys = secret.then(|| Arc::new(Keys::of(terms).unwrap()));
    let paper =
        Paper { terms: serde_json::from_str(terms).unwrap(), fingerprint: Terms::fingerprint(terms), keys };
    let key = links[2].parse::<Link>().unwrap().key();
    let body = json!(paper.sign(&key, clock_now(), &[ranking.into(), ranking[..1].into()])).to_string();
    let target = format!("POST /v1/public/elections/{election}/ballots");
    let answer = gateway::send(site.port, &target, ("none", "none"), &body).unwrap();
    assert!(answer["tracker"].is_string(), "{answer}");
    traffic.lock().unwrap().extend([body.into_bytes(), answer.to_string().into_bytes()]);

    let items: Value = site.everywhere(&format!("elections ballots election={election}"))["items"].take();
    let ballots: Vec<Ballot> = serde_json::from_value(items).unwrap();
    assert_eq!(ballots.len(), 3);
    ballots.iter().map(|ballot| ballot.content.len()).collect()
}

/// Without the zeros that a store sets aside, which would only slow the search.
fn text_of(bytes: &[u8]) -> String {
    let end = bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    String::from_utf8_lossy(&bytes[..end]).into()
}

/// As bytes, in hex or as a list, by positions or by each choice's rank.
fn shows_ranking(text: &str, ranking: &[u8; 10]) -> bool {
    let rank = |choice| ranking.iter().position(|&mark| mark == choice).unwrap() as u8 + 1;
    [ranking.to_vec(), (0..10).map(rank).collect()].into_iter().any(|bytes| {
        let hex = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
        let forms = [text_of(&bytes), hex, json!(bytes).to_string(), format!("{bytes:?}")];
        forms.iter().any(|form| text.contains(form))
    })
}

/// Whether the fifth choice is named anywhere but between its neighbours, as the terms have it.
fn shows_name(text: &str, election: &str) -> bool {
    let names = names(election);
    text.match_indices(&names[4]).any(|(at, _)| {
        let around = text_of(&text.as_bytes()[at.saturating_sub(NEAR)..text.len().min(at + NEAR)]);
        !around.contains(&names[3]) && !around.contains(&names[5])
    })
}
