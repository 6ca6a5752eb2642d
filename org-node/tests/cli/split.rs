//! A network of real processes that is split two against two, and heals.

use std::{
    fs, io,
    net::{Shutdown, TcpListener, TcpStream},
    sync::{Arc, Mutex},
    thread,
};

use serde_json::{Value, json};

use crate::harness::Site;

const ORGS: [u16; 4] = [1, 2, 3, 4];

/// A relay on loopback that can be shut. It holds the connections that it carries, or `None` while it is shut.
#[derive(Clone)]
struct Gate(Arc<Mutex<Option<Vec<TcpStream>>>>);

impl Gate {
    fn new(listener: TcpListener, to: u16) -> Self {
        let gate = Self(Arc::new(Mutex::new(Some(Vec::new()))));
        let carried = gate.0.clone();
        thread::spawn(move || {
            for outside in listener.incoming().flatten() {
                let mut carried = carried.lock().unwrap();
                let Some(carried) = carried.as_mut() else { continue };
                let Ok(inside) = TcpStream::connect(("127.0.0.1", to)) else { continue };
                carry(&outside, &inside);
                carry(&inside, &outside);
                carried.push(outside);
            }
        });
        gate
    }

    fn set_open(&self, open: bool) {
        let mut carried = self.0.lock().unwrap();
        if open {
            carried.get_or_insert_default();
        } else {
            carried.take().into_iter().flatten().for_each(|stream| drop(stream.shutdown(Shutdown::Both)));
        }
    }
}

fn carry(from: &TcpStream, to: &TcpStream) {
    let mut from = from.try_clone().unwrap();
    let mut to = to.try_clone().unwrap();
    to.set_nodelay(true).unwrap();
    thread::spawn(move || {
        io::copy(&mut from, &mut to).ok();
        to.shutdown(Shutdown::Both).ok();
    });
}

fn side_of(org: u16) -> u16 {
    (org - 1) / 2
}

/// Starts four nodes. Returns the gates at which clients reach each, and those at which the other side does.
fn start_behind_gates(site: &mut Site) -> ([Gate; 4], [Gate; 4]) {
    site.ok(&format!("init --port {}", site.port));
    let first = site.port;
    let own_port = |org: u16| first + 4 + org;
    let listen = |port: u16| TcpListener::bind(("127.0.0.1", port)).unwrap();
    let for_clients = ORGS.map(|org| Gate::new(listen(first + org), own_port(org)));
    let across = ORGS.map(|_| listen(0));
    for org in ORGS {
        let path = site.path(&format!(".orderless/org{org}/node.toml"));
        let mut settings =
            format!("listen = \"127.0.0.1:{}\"\n{}", own_port(org), fs::read_to_string(&path).unwrap());
        for (peer, gate) in ORGS.into_iter().zip(&across).filter(|(peer, _)| *peer != org) {
            let port = if side_of(peer) == side_of(org) {
                own_port(peer)
            } else {
                gate.local_addr().unwrap().port()
            };
            settings += &format!("org{peer} = \"127.0.0.1:{port}\"\n");
        }
        fs::write(path, settings).unwrap();
        site.start(&format!("org{org}"));
    }
    let mut ports = ORGS.into_iter().map(own_port);
    (for_clients, across.map(|listener| Gate::new(listener, ports.next().unwrap())))
}

fn id_of(opened: &Value, noun: &str) -> String {
    opened["result"][noun].as_str().unwrap_or_else(|| panic!("{opened}")).into()
}

#[test]
fn each_side_of_a_split_opens_a_poll_and_an_auction_and_all_agree_after_it() {
    let mut site = Site::empty();
    let (for_clients, across) = start_behind_gates(&mut site);
    site.converge();
    for name in ["ann", "bob"] {
        site.ok(&format!("identity new {name}"));
    }
    across.iter().for_each(|gate| gate.set_open(false));

    let mut contests: Vec<(String, String)> = Vec::new();
    for side in 0..2 {
        ORGS.into_iter().zip(&for_clients).for_each(|(org, gate)| gate.set_open(side_of(org) == side));
        let opened = site.ok(&format!(r#"call voting open --as admin title=side{side} choices=["a","b"]"#));
        let poll = id_of(&opened, "election");
        let lot = id_of(&site.ok(&format!("call auction open --as admin title=side{side}")), "auction");
        site.ok(&format!("call voting vote --as ann election={poll} choice=a --receipt ann{side}.json"));
        site.ok(&format!("call auction bid --as bob auction={lot} increase=7"));
        assert_eq!(
            site.ok(&format!("query voting tally election={poll}"))["counts"],
            json!({"a": 1, "b": 0})
        );
        assert_eq!(site.ok(&format!("query auction highest auction={lot}"))["amount"], "7.00");
        for (elsewhere, _) in &contests {
            site.fails(&format!("call voting vote --as bob election={elsewhere} choice=b"), &["not arrived"]);
        }
        contests.push((poll, lot));
    }
    site.fails(r#"call voting create --as admin election=named choices=["a"] --timeout 1"#, &[]);

    for_clients.iter().chain(&across).for_each(|gate| gate.set_open(true));
    for (side, (poll, lot)) in contests.iter().enumerate() {
        site.ok(&format!("call voting vote --as bob election={poll} choice=a"));
        assert_eq!(site.everywhere(&format!("voting tally election={poll}"))["counts"]["a"], 2);
        assert_eq!(
            site.everywhere(&format!("auction highest auction={lot}"))["bidders"],
            json!(["bob@org1"])
        );
        site.ok(&format!("call voting close --as admin election={poll} --timeout 120"));
        site.ok(&format!(
            "receipt result voting {poll} --counted ann{side}.json --out result{side}.json --timeout 120"
        ));
        let verified = site.ok(&format!("receipt verify result{side}.json"));
        assert_eq!((&verified["valid"], verified["counted"].as_array().unwrap().len()), (&json!(true), 1));
        assert!(verified["summary"].to_string().contains(&format!("side{side}")), "{verified}");
    }
    let (_, lot) = &contests[0];
    site.ok(&format!("call auction name --as admin auction={lot} name=lamp --timeout 120"));
    site.ok("call auction close --as admin auction=lamp --receipt sold.json --timeout 120");
    assert_eq!(site.everywhere("auction highest auction=lamp")["winner"], "bob@org1");
}
