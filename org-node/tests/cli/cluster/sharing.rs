//! A gateway's folder is moved to a database, and a second gateway joins it. One network serves every check.

use std::{
    fs,
    io::{BufRead, BufReader},
    net::TcpStream,
    thread,
    time::Duration,
};

use orderless_sql::{Database, testing::PASSWORD};
use serde_json::{Value, json};

use super::{Cluster, KEY, Reply, bearer, insist, open, send, under_load};
use crate::{
    gateway::token,
    harness::{Site, json_of, wait_until},
};

const BIDS_IN_WAVE: usize = 48;
const ELECTION: &str = "election = 'board'\nsecret = false\n[[questions]]\nmethod = 'motion'";
/// No mail server is there, which a request for a lost link does not show.
const MAIL: &str = "public_url = 'https://vote.example.org'\n[mail]\nfrom = 'vote@example.org'\nserver";

/// A reader of the auction's events.
struct Stream(BufReader<TcpStream>);

impl Stream {
    fn after(port: u16, headers: &str, id: u64) -> Self {
        let headers = format!("{headers}last-event-id: {id}\r\n");
        let stream = open(port, "GET /v1/ledgers/auction/events", &headers, "").unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
        Self(BufReader::new(stream))
    }

    /// The ids and transactions of the next bids.
    fn bids(&mut self, count: usize) -> Vec<(u64, Value)> {
        let mut bids = Vec::new();
        let mut id = 0;
        while bids.len() < count {
            let mut line = String::new();
            assert_ne!(self.0.read_line(&mut line).unwrap(), 0, "the stream has ended");
            id = line.strip_prefix("id: ").map_or(id, |id| id.trim().parse().unwrap());
            let event = line.strip_prefix("data: ").map(|data| serde_json::from_str::<Value>(data).unwrap());
            bids.extend(event.filter(|event| event["name"] == "bid").map(|event| (id, event["tx"].clone())));
        }
        bids
    }
}

fn bid(port: u16, headers: &str, key: &str) -> Reply {
    let headers = format!("{headers}idempotency-key: {key}\r\n");
    send(port, "POST /v1/ledgers/auction/calls/bid", &headers, r#"{"auction": "lot", "increase": "1"}"#)
}

fn enrol(port: u16, application: &str, name: &str) -> Reply {
    send(port, "POST /v1/identities", application, &json!({"name": name}).to_string())
}

fn user_of(enrolled: &Reply) -> String {
    bearer(enrolled.ok()["token"].as_str().unwrap())
}

/// The same request at both gateways at once.
fn at_both<T: Send>(ports: [u16; 2], request: impl Fn(u16) -> T + Sync) -> [T; 2] {
    let request = &request;
    thread::scope(|scope| {
        ports.map(|port| scope.spawn(move || request(port))).map(|thread| thread.join().unwrap())
    })
}

struct Shop {
    cluster: Cluster,
    ports: [u16; 2],
    application: String,
    ann: String,
    /// Ann's, from before the move, with its event's id.
    first_bid: (u64, Value),
}

#[test]
fn gateways_on_a_database_act_as_one() {
    let mut shop = Shop::on_one_gateway();
    shop.the_folder_moves_whole();
    shop.users_and_tokens_are_shared();
    shop.a_call_counts_once_and_has_one_event_whatever_is_killed();
    shop.limits_are_shared();
    shop.secrets_stay_secret();
}

impl Shop {
    fn on_one_gateway() -> Self {
        let mut cluster = Cluster::new(Site::running("--orgs 2"));
        let site = &cluster.site;
        site.ok("call auction create --as admin auction=lot");
        site.write("board.toml", ELECTION);
        site.write("roll.csv", "email\nzoe@example.org");
        site.write(".orderless/gateway.toml", "public_url = 'https://vote.example.org'");
        site.ok("election create board.toml --as admin");
        site.ok("election roll board roll.csv --as admin --links links.csv");
        site.ok("election open board --as admin");
        let application = bearer(&token(site, "admin --application"));
        cluster.start(0);
        let ports = [0, 1].map(|gateway| cluster.port(gateway));
        let ann = user_of(&enrol(ports[0], &application, "ann"));
        bid(ports[0], &ann, "first").ok();
        let first_bid = Stream::after(ports[0], &ann, 0).bids(1).remove(0);
        Self { cluster, ports, application, ann, first_bid }
    }

    fn the_folder_moves_whole(&mut self) {
        self.cluster.configure(&format!("{MAIL} = '127.0.0.1:{}'", self.cluster.site.port + 7));
        self.cluster.site.fails("gateway move", &["stop it before the move"]);
        self.cluster.kill(0);
        let site = &self.cluster.site;
        for line in ["gateway", "token list", "election voters board --as admin"] {
            site.fails(line, &["orderless gateway move"]);
        }
        let moved = &site.ok("gateway move")["moved"];
        let counts =
            ["identities", "tokens", "users", "idempotency_keys", "registers"].map(|name| &moved[name]);
        assert_eq!(counts, [2, 2, 1, 1, 1], "{moved}");
        assert_eq!(site.ok("gateway move")["moved"], Value::Null);
        assert!(!site.path(".orderless/elections").exists());
        fs::remove_dir_all(site.path(".orderless/before-database")).unwrap();
        let refused = self.cluster.command(1, "gateway move").output().unwrap();
        assert!(String::from_utf8_lossy(&refused.stderr).contains("cannot be merged"), "{refused:?}");

        self.cluster.start(0);
        self.cluster.start(1);
        let second = self.ports[1];
        assert_eq!(bid(second, &self.ann, "first").ok()["tx"], self.first_bid.1);
        assert_eq!(Stream::after(second, &self.ann, 0).bids(1), std::slice::from_ref(&self.first_bid));
        assert_eq!(enrol(second, &self.application, "ann").status, 200);
        let links = send(second, "GET /v1/elections/board/roll/links", &self.application, "").text;
        let before = fs::read_to_string(self.cluster.site.path("links.csv")).unwrap();
        assert!(links.contains(before.lines().nth(1).unwrap()), "{links}");
        self.cluster.site.fails("--dir second token list", &["keeps its state in a database"]);
    }

    fn users_and_tokens_are_shared(&self) {
        let Self { cluster, ports, application, .. } = self;
        let in_second = |line: &str| json_of(&cluster.command(1, line).output().unwrap());
        in_second("identity new rival");
        let rival = bearer(&token(&cluster.site, "rival --application"));
        let statuses = at_both(*ports, |port| {
            enrol(port, if port == ports[0] { application } else { &rival }, "cat").status
        });
        assert!([[201, 409], [409, 201]].contains(&statuses), "{statuses:?}");
        assert_eq!(enrol(ports[1], &rival, "admin").json()["code"], "name_taken");

        let [first, second] = at_both(*ports, |port| user_of(&enrol(port, application, "Zoe\u{308}")));
        let me = |token: &String| ports.map(|port| send(port, "GET /v1/me", token, "").status);
        assert_eq!([me(&first), me(&second)], [[200; 2]; 2]);
        assert_eq!(
            send(ports[0], "GET /v1/identities?after=%00", application, "").ok()["items"][0],
            "Zoë@org1"
        );
        assert_eq!(send(ports[1], "DELETE /v1/me/token", &first, "").status, 204);
        assert_eq!([me(&first), me(&second)], [[401; 2], [200; 2]]);
        let key = in_second("identity new Zoë")["key"].clone();
        assert_eq!(cluster.site.ok("identity renew Zoë")["key"], key);
        let mut stream = Stream::after(ports[1], &second, 0);
        stream.bids(1);
        assert_eq!(cluster.site.ok("token revoke --of Zoë")["revoked"], 1);
        wait_until("the stream ends", || stream.0.read_line(&mut String::new()).unwrap() == 0);
        assert_eq!(me(&second), [401; 2]);
    }

    /// Each bid goes to both gateways at once. It is repeated at the other where one fails.
    fn a_call_counts_once_and_has_one_event_whatever_is_killed(&mut self) {
        let Self { cluster, ports, ann, first_bid, .. } = self;
        let ports = *ports;
        let ann = &*ann;
        let place = |number: &usize| {
            let [first, second] = at_both(ports, |port| {
                let mut turns = ports.iter().cycle().skip(usize::from(port == ports[1]));
                insist(|| bid(*turns.next().unwrap(), ann, &format!("secret-key-{number}"))).ok()["tx"]
                    .clone()
            });
            assert_eq!(first, second);
            first
        };
        let mut bids = Vec::new();
        let mut events = vec![first_bid.clone()];
        for wave in 0..3 {
            let numbers: Vec<usize> = (wave * BIDS_IN_WAVE..).take(BIDS_IN_WAVE).collect();
            let _followed = ports.map(|port| Stream::after(port, ann, 0));
            if wave < 2 {
                bids.extend(under_load(&numbers, place, || cluster.kill(wave)));
                cluster.start(wave);
            } else {
                bids.extend(under_load(&numbers, place, || interrupt_database(cluster, ann)));
            }
            wait_until("both are ready", || {
                ports.iter().all(|port| send(*port, "GET /readyz", "", "").status == 200)
            });
            for port in ports {
                events.extend(Stream::after(port, ann, events.last().unwrap().0).bids(BIDS_IN_WAVE / 2));
            }
        }
        let amount = format!("{}.00", 1 + 3 * BIDS_IN_WAVE);
        assert_eq!(cluster.site.everywhere("auction highest auction=lot")["amount"], amount);
        assert!(events.windows(2).all(|pair| pair[1].0 == pair[0].0 + 1));
        assert!(bids.iter().all(|tx| events.iter().any(|(_, told)| told == tx)));
        assert_eq!(Stream::after(ports[1], ann, 0).bids(events.len()), events);
    }

    fn limits_are_shared(&self) {
        let ask = |turn: usize| {
            let target = "POST /v1/public/elections/board/lost-link";
            send(self.ports[turn % 2], target, "", r#"{"email": "nobody@example.org"}"#).status
        };
        assert_eq!([0, 1, 2, 3].map(ask), [202, 202, 202, 429]);
    }

    fn secrets_stay_secret(&mut self) {
        let rows = self.rows(
            "SELECT concat_ws(' ', identities, tokens) FROM identities, tokens UNION ALL \
            SELECT calls::text FROM calls UNION ALL SELECT events::text FROM events UNION ALL \
            SELECT register_lines::text FROM register_lines",
        );
        let stored = rows.concat();
        let site = &self.cluster.site;
        let wallet = fs::read_to_string(site.path(".orderless/wallet/identities.jsonl")).unwrap();
        let admin: Value = serde_json::from_str(wallet.lines().next().unwrap()).unwrap();
        let token = self.ann.trim().rsplit('_').next().unwrap();
        let logs =
            ["gateway0.log", "gateway1.log"].map(|log| fs::read_to_string(site.path(log)).unwrap()).concat();
        assert!(stored.contains("ann@org1") && logs.contains("the database answers again"));
        for secret in [
            admin["secret"].as_str().unwrap(),
            token,
            "zoe@example.org",
            "increase",
            "secret-key",
            PASSWORD,
            KEY,
        ] {
            let in_hex: String = secret.bytes().map(|byte| format!("{byte:02x}")).collect();
            assert!(
                !stored.contains(secret) && !stored.contains(&in_hex) && !logs.contains(secret),
                "{secret}"
            );
        }
        // Each gateway has given out only the clocks of its own slot.
        let slots = self.rows("SELECT (clock % 16 = slot)::text FROM clocks WHERE slot >= 0 AND client = ''");
        assert!(slots.len() >= 2 && slots.iter().all(|is_own| is_own == "true"), "{slots:?}");

        self.cluster.kill(0);
        let site = &self.cluster.site;
        site.write("database.key", KEY.replace('0', "1"));
        site.fails("gateway", &["another key"]);
        site.write("database.password", "hunter2");
        let refused = site.fails("gateway", &["password authentication failed"]);
        assert!(!refused.to_string().contains("hunter2"));
        for slip in [
            "[database]\npassword = 'hunter2'",
            "database = 'postgres://me:hunter2@db/orderless'",
            "[database]\nurl = 'postgres://me:hunter2@db/orderless",
            "[database]\nurl = 'postgres://127.0.0.1/orderless'\npassword_file = 'hunter2'",
        ] {
            site.write(".orderless/gateway.toml", slip);
            assert!(!site.fails("gateway", &["gateway.toml"]).to_string().contains("hunter2"), "{slip}");
        }
        site.ok("status");
    }

    /// The one text of each row.
    fn rows(&self, statement: &str) -> Vec<String> {
        tokio::runtime::Runtime::new().unwrap().block_on(async {
            let database = Database::new(&self.cluster.database.url(), "orderless_gateway", 1).unwrap();
            let rows = database.connection().await.unwrap().query(statement, &[]).await.unwrap();
            rows.iter().map(|row| row.get(0)).collect()
        })
    }
}

fn interrupt_database(cluster: &mut Cluster, user: &str) {
    cluster.database.kill();
    for port in [0, 1].map(|gateway| cluster.port(gateway)) {
        for target in ["GET /readyz", "GET /v1/me"] {
            let reply = send(port, target, user, "");
            assert_eq!((reply.status, &reply.json()["code"]), (503, &json!("database_unavailable")));
        }
        assert_eq!(send(port, "GET /healthz", "", "").status, 200);
    }
    cluster.site.fails("token list", &["the database is unavailable"]);
    cluster.database.restart();
}
