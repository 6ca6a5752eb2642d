//! A whole election through nginx, while each gateway and then the database is killed.

use std::{collections::BTreeMap, process::Command};

use orderless_elections::{Ballot, Terms};
use orderless_office::{link::Link, voter::clock_now};
use serde_json::{Value, json};

use super::{Cluster, Reply, bearer, insist, nginx::Nginx, send, under_load};
use crate::{
    gateway::token,
    harness::{Site, wait_until},
    mailpit::{Fault, Mailpit, Proxy},
};

/// So many vote during each of three faults.
const WAVE: usize = 40;
const VOTERS: usize = 3 * WAVE;
const STALLED: &str = "v30@example.org";

struct Night {
    officer: String,
    nginx: Nginx,
    mailpit: Mailpit,
    proxy: Proxy,
    cluster: Cluster,
}

#[test]
fn an_election_goes_through_nginx_while_each_gateway_and_the_database_is_killed() {
    let mut night = Night::start();
    night.open();
    night.invite();
    let links = night.links();
    let ballots = night.vote(&links);
    night.count(&ballots);
}

impl Night {
    fn start() -> Self {
        let mut cluster = Cluster::new(Site::running("--orgs 4"));
        let mailpit = Mailpit::start(&cluster.site);
        let proxy = Proxy::start(mailpit.port);
        let nginx = Nginx::start(&cluster);
        cluster.site.write("mail.password", "right");
        cluster.configure(&format!(
            "public_url = 'https://vote.example.org'\n[tls]\ncertificate = '../gateway.pem'\nkey = '../gateway.key'\n\
             [mail]\nserver = '127.0.0.1:{}'\nfrom = 'vote@example.org'\nuser = 'office'\n\
             password_file = '../mail.password'\nconnections = 1",
            proxy.port
        ));
        let officer = bearer(&token(&cluster.site, "admin"));
        cluster.start(0);
        cluster.start(1);
        Self { officer, nginx, mailpit, proxy, cluster }
    }

    /// The path goes on from `/v1/elections`. Each of those requests is safe to repeat.
    fn ask(&self, method: &str, path: &str, body: &str) -> Reply {
        insist(|| send(self.nginx.port, &format!("{method} /v1/elections{path}"), &self.officer, body))
    }

    fn ask_as_voter(&self, path: &str) -> Value {
        insist(|| send(self.nginx.port, &format!("GET /v1/public/elections/board{path}"), "", "")).ok()
    }

    fn open(&self) {
        let mut curl = Command::new("curl");
        curl.args(["-sS", "--noproxy", "*", "--unix-socket", "nginx.socket", "--cacert", "public.pem"]);
        let page =
            curl.arg("https://vote.example.org/healthz").current_dir(self.cluster.site.path("")).output();
        assert_eq!(page.as_ref().unwrap().stdout, b"ok\n", "{page:?}");

        let question = json!({"id": "chair", "method": "plurality", "choices": ["Ada", "Bob"]});
        let election =
            json!({"election": "board", "secret": false, "early_close": true, "questions": [question]});
        self.ask("POST", "", &election.to_string()).ok();
        let roll: String = (0..VOTERS).map(|number| format!("v{number}@example.org\n")).collect();
        self.ask("POST", "/board/roll", &format!("email\n{roll}")).ok();
        self.ask("POST", "/board/open", "").ok();
    }

    /// The mail server takes one mail and never answers, and the gateway that waits for it is killed.
    fn invite(&mut self) {
        self.proxy.plant(STALLED, Fault::Stall);
        self.ask("POST", "/board/invitations", "").ok();
        wait_until("the sender is stuck", || self.mailpit.counts().contains_key(STALLED));
        self.cluster.site.fails("election invite board --as admin", &["being sent already"]);
        for gateway in [0, 1] {
            self.cluster.kill(gateway);
            assert_eq!(self.ask("GET", "/board/roll", "").ok()["on_roll"], VOTERS);
            self.cluster.start(gateway);
        }
        let status = || self.ask("GET", "/board/invitations", "").ok();
        wait_until("the sender is missed", || status()["run"]["state"] == "interrupted");
        self.ask("POST", "/board/invitations", "").ok();
        wait_until("all are invited", || status()["run"]["state"] == "finished");
        assert_eq!(
            status()["invitations"],
            json!({"sent": VOTERS - 1, "deferred": 0, "refused": 0, "unknown": 1})
        );
        let once: BTreeMap<_, _> = (0..VOTERS).map(|number| (format!("v{number}@example.org"), 1)).collect();
        assert_eq!(self.mailpit.counts(), once);
    }

    fn links(&self) -> Vec<Link> {
        let csv = self.ask("GET", "/board/roll/links", "").text;
        let cells = csv.split([',', '\r', '\n', '"']);
        let urls: Vec<&str> = cells.filter(|cell| cell.starts_with("https://vote.example.org/")).collect();
        assert_eq!(urls.len(), VOTERS, "{csv}");
        assert!(self.mailpit.mails("v0@example.org")[0]["Text"].as_str().unwrap().contains(urls[0]));
        urls.into_iter().map(|url| url.parse().unwrap()).collect()
    }

    /// Every third votes for Bob. In the last wave, the first ten change their vote to Bob. Returns the trackers.
    fn vote(&mut self, links: &[Link]) -> Vec<String> {
        let fingerprint = Terms::fingerprint(self.ask_as_voter("")["terms"].as_str().unwrap());
        let clock = clock_now();
        let sign =
            |link: &Link, clock, choice| link.key().sign(fingerprint, clock, rand::random(), &[vec![choice]]);
        let mut ballots: Vec<Ballot> = links
            .iter()
            .enumerate()
            .map(|(number, link)| sign(link, clock, u8::from(number % 3 == 0)))
            .collect();
        ballots.extend(links[..10].iter().map(|link| sign(link, clock + 1, 1)));

        let port = self.nginx.port;
        let once = |ballot: &Ballot| {
            send(port, "POST /v1/public/elections/board/ballots", "", &json!(ballot).to_string())
        };
        let cast = |ballot: &Ballot| insist(|| once(ballot)).ok()["tracker"].as_str().unwrap().to_owned();
        let mut trackers = Vec::new();
        for gateway in [0, 1] {
            trackers
                .extend(under_load(&ballots[gateway * WAVE..][..WAVE], cast, || self.cluster.kill(gateway)));
            self.cluster.start(gateway);
        }
        trackers.extend(under_load(&ballots[2 * WAVE..], cast, || {
            self.cluster.database.kill();
            wait_until("a ballot is turned away", || once(&ballots[0]).status == 503);
            self.cluster.database.restart();
        }));
        assert_eq!(cast(&ballots[20]), trackers[20]);
        trackers
    }

    fn count(&self, trackers: &[String]) {
        wait_until("the result is final", || self.ask("POST", "/board/close", "").ok()["final"] == true);
        let result = self.ask("GET", "/board/result", "").ok();
        let figures = ["voted", "counted", "ballots", "replaced"].map(|name| &result["figures"][name]);
        assert_eq!(figures, [VOTERS, VOTERS, VOTERS + 10, 10], "{result}");
        let for_bob = (0..VOTERS).filter(|number| number % 3 == 0 || *number < 10).count();
        let votes = &result["questions"]["chair"]["rounds"][0]["totals"];
        assert_eq!(*votes, json!({"Ada": (VOTERS - for_bob).to_string(), "Bob": for_bob.to_string()}));
        for (number, tracker) in trackers.iter().enumerate() {
            let fate = if number < 10 { "replaced" } else { "counted" };
            assert_eq!(self.ask_as_voter(&format!("/trackers/{tracker}"))["fate"], fate);
        }
        assert_eq!(self.ask("GET", "/board/roll", "").ok()["has_links"], false);
        self.cluster.site.ok("election export board export");
    }
}
