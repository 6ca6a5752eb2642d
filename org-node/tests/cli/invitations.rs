//! Invitations, reminders, lost links and letters, through a real mail server. One network serves every check.

use std::{collections::BTreeMap, fs, process::Stdio};

use serde_json::{Value, json};

use crate::{
    gateway,
    harness::{Running, Site, json_of, wait_until},
    mailpit::{Fault, Mailpit, Proxy, http},
};

const ELECTION: &str = r#"
election = "board"
title = "Board <b>2099</b> & =?utf-8?q?x?="
contact = "help@example.org"
language = "de"
zone = "Europe/Berlin"
closes_at = "2099-03-01T08:00:00Z"
early_close = true
secret = false

[[questions]]
id = "chair"
method = "plurality"
choices = ["Ada", "Bob"]
"#;

const ROLL: &str = "voter,email,name,language
1,zoe@example.org,Zoë <i>Roux</i>,fr
2,early@example.org,,
3,late@example.org,,
4,deferred@example.org,,
5,refused@elsewhere.test,,
6,stalled@example.org,,
7,last@example.org,,en
8,struck@example.org,,
9,,Paper <b>Voter</b>,es
";

const INVITE: &str = "election invite board --as admin";
const REMIND: &str = "election remind board --as admin";

struct Office {
    mailpit: Mailpit,
    proxy: Proxy,
    site: Site,
}

#[test]
fn every_voter_gets_their_link_once() {
    let site = Site::running("--orgs 1");
    let mailpit = Mailpit::start(&site);
    let office = Office { proxy: Proxy::start(mailpit.port), mailpit, site };
    office.site.write("board.toml", ELECTION);
    office.site.write("roll.csv", ROLL);
    office.site.ok("election create board.toml --as admin");
    office.site.ok("election roll board roll.csv --as admin --links links.csv");
    office.nothing_is_sent_until_all_is_in_order();
    office.faults_and_a_kill_send_nothing_twice();
    office.the_mail_says_what_is_so();
    office.reminders_go_once_to_those_who_have_not_voted();
    office.the_gateway_sends_stops_and_finds_lost_links();
}

impl Office {
    fn configure(&self, port: u16, more: &str) {
        let settings = format!(
            "public_url = 'https://vote.example.org/union/'\n[mail]\nserver = '127.0.0.1:{port}'\n\
             from = 'Wahlbüro <vote@example.org>'\nuser = 'office'\npassword_file = 'password'\n{more}"
        );
        self.site.write(".orderless/gateway.toml", settings);
    }

    /// The mails that each address has had since the counts `before`.
    fn since(&self, before: &BTreeMap<String, usize>) -> Value {
        let counts = self.mailpit.counts().into_iter();
        let gained = counts.map(|(address, count)| (count - before.get(&address).unwrap_or(&0), address));
        let gained = gained.filter(|(count, _)| *count > 0);
        gained.map(|(count, address)| (address.replace("@example.org", ""), count)).collect()
    }

    fn latest(&self, name: &str) -> Value {
        self.mailpit.mails(&format!("{name}@example.org")).remove(0)
    }

    fn link(&self, name: &str) -> String {
        let mail = self.latest(name);
        mail["Text"].as_str().unwrap().lines().find(|line| line.starts_with("https://")).unwrap().into()
    }

    fn nothing_is_sent_until_all_is_in_order(&self) {
        let Self { site, mailpit, .. } = self;
        site.fails(INVITE, &["is a draft"]);
        site.ok("election open board --as admin");
        site.ok("election strike board 8 --as admin");
        site.fails(INVITE, &["[mail]", "gateway.toml"]);
        site.write(".orderless/password", "wrong\n");
        self.configure(mailpit.port, "");
        site.fails(INVITE, &["user and password", "535"]);
        site.write(".orderless/password", "right\r\n");
        self.configure(site.port + 6, "");
        site.fails(INVITE, &["cannot be reached"]);
        self.configure(mailpit.port, "tls = 'starttls'");
        site.fails(INVITE, &["can be trusted"]);
        self.configure(mailpit.port, "officers = ['bob@org1']");
        site.fails(INVITE, &["mail.officers"]);
        site.ok("identity new bob");
        site.fails("election invite board --as bob", &["not an officer"]);

        self.configure(mailpit.port, "tls = 'starttls'\nca_file = '../mail.pem'");
        site.ok(&format!("{INVITE} --test officer@example.org"));
        assert_eq!(self.since(&BTreeMap::new()), json!({"officer": 1}));
        assert_eq!(self.link("officer"), "https://vote.example.org/union/vote#e=board");
    }

    fn faults_and_a_kill_send_nothing_twice(&self) {
        let Self { site, mailpit, proxy } = self;
        let before = mailpit.counts();
        self.configure(proxy.port, "connections = 1");
        proxy.plant("early@example.org", Fault::CutEarly);
        proxy.plant("late@example.org", Fault::CutLate);
        proxy.plant("deferred@example.org", Fault::Defer);
        proxy.plant("stalled@example.org", Fault::Stall);
        let sender = Running(site.command(INVITE).stdout(Stdio::null()).spawn().unwrap());
        wait_until("the sender is stuck", || mailpit.counts().contains_key("stalled@example.org"));
        site.fails(INVITE, &["being sent already"]);
        drop(sender);
        let status = site.ok("election mail board --as admin");
        assert_eq!((&status["run"]["state"], &status["uninvited"]), (&json!("interrupted"), &json!(1)));
        assert_eq!(fates(&status), json!({"3": "unknown", "6": "unknown", "5": "refused", "4": "deferred"}));

        let resumed = site.fails(INVITE, &["3 mails may not have reached"]);
        assert_eq!(fates(&resumed), json!({"3": "unknown", "6": "unknown", "5": "refused"}));
        self.configure(mailpit.port, "");
        for output in site.race([INVITE.into(), INVITE.into()]) {
            assert_eq!(json_of(&output)["sent"].as_u64().unwrap_or(0), 0);
        }
        let once = json!({"zoe": 1, "early": 1, "late": 1, "deferred": 1, "stalled": 1, "last": 1});
        assert_eq!(self.since(&before), once);

        let before = mailpit.counts();
        let old_link = self.link("early");
        site.ok("election strike board 5 --as admin");
        site.ok("election reissue board 2 --as admin");
        site.fails(&format!("{INVITE} --again unknown --voter LATE@example.org"), &["1 mail may not"]);
        assert_eq!(self.since(&before), json!({"late": 1}));
        site.ok(&format!("{INVITE} --again unknown"));
        assert_eq!(self.since(&before), json!({"late": 1, "stalled": 1, "early": 1}));
        assert_ne!(self.link("early"), old_link);
        assert!(self.latest("early")["Text"].as_str().unwrap().contains("ersetzt alle früheren Links"));
    }

    fn the_mail_says_what_is_so(&self) {
        let mail = self.latest("zoe");
        let [text, html] = ["Text", "HTML"].map(|part| mail[part].as_str().unwrap());
        assert_eq!(mail["Subject"], "Votre invitation à voter\u{a0}: Board <b>2099</b> & = ?utf-8?q?x?=");
        assert_eq!(mail["From"]["Name"], "Wahlbüro");
        let deadline = "dimanche 1er mars 2099 à 09:00 (Europe/Berlin, UTC+01:00)";
        for words in
            ["Zoë <i>Roux</i>", deadline, "personnel", "pas secret", "à tout moment", "help@example.org"]
        {
            assert!(text.contains(words), "{words} in {text}");
        }
        assert!(html.contains("Zoë &lt;i&gt;Roux") && !html.contains("<b>") && !html.contains("<i>"));

        self.site.ok("election letters board letters.html --without-email --as admin");
        let letters = fs::read_to_string(self.site.path("letters.html")).unwrap();
        assert_eq!(letters.matches("<section lang=\"es\">").count(), letters.matches("<svg").count());
        assert!(letters.contains("Paper &lt;b&gt;Voter") && !letters.contains("Roux"));
        let code = letters.split("typed code\">").nth(1).unwrap().split('<').next().unwrap();
        self.vote(&format!("https://vote.example.org/union/vote#e=board&k={}", code.replace(' ', "-")));
        assert_eq!(self.site.ok("election letters board letters.html --as admin")["letters"], 7);
    }

    fn vote(&self, link: &str) {
        self.site.ok(&format!(r#"election vote --link {link} --answers {{"chair":["Ada"]}}"#));
    }

    fn reminders_go_once_to_those_who_have_not_voted(&self) {
        let before = self.mailpit.counts();
        let link = self.link("last");
        self.vote(&self.link("zoe"));
        self.vote(&self.link("early"));
        self.site.ok("call elections extend --as admin election=board closes_at=2099-07-01T10:00:00Z");
        assert_eq!(self.site.ok(REMIND)["sent"], 4);
        assert_eq!(self.site.ok(REMIND)["sent"], 0);
        self.site.fails(&format!("{REMIND} --round 3"), &["2 for a new one"]);
        assert_eq!(self.since(&before), json!({"late": 1, "deferred": 1, "stalled": 1, "last": 1}));
        assert_eq!(self.link("last"), link);
        let deadline = "Wednesday 1 July 2099, 12:00 (Europe/Berlin, UTC+02:00)";
        assert!(self.latest("last")["Text"].as_str().unwrap().contains(deadline));
    }

    fn the_gateway_sends_stops_and_finds_lost_links(&self) {
        let Self { site, mailpit, .. } = self;
        let token = gateway::token(site, "admin");
        let ask = |target: &str, body: Value| {
            let (status, text) = http(site.port, target, &token, &body.to_string());
            (status, serde_json::from_str::<Value>(&text).unwrap())
        };
        let run = || ask("GET /v1/elections/board/invitations", json!({})).1["run"].clone();
        let remind = || ask("POST /v1/elections/board/reminders", json!({"round": 2}));
        let before = mailpit.counts();
        self.configure(mailpit.port, "mails_per_minute = 1");
        let slow = gateway::start(site);
        assert_eq!(remind().0, 202);
        wait_until("a reminder is sent", || run()["done"] == 1);
        assert_eq!(remind().1["code"], "already_sending");
        site.fails(REMIND, &["being sent already"]);
        site.ok("election mail board --stop --as admin");
        wait_until("it has stopped", || run()["state"] == "stopped");
        drop(slow);

        self.configure(mailpit.port, "");
        let _gateway = gateway::start(site);
        assert_eq!(remind().0, 202);
        wait_until("all are reminded", || run()["state"] == "finished");
        assert_eq!(self.since(&before), json!({"late": 1, "deferred": 1, "stalled": 1, "last": 1}));

        let before = mailpit.counts();
        let link = self.link("zoe");
        let is_offered = || ask("GET /v1/public/elections/board", json!({})).1["lost_links"].clone();
        let lost = |email: &str| ask("POST /v1/public/elections/board/lost-link", json!({"email": email}));
        assert_eq!(is_offered(), true);
        let answers = |email| [(); 4].map(|()| lost(email));
        let stranger = answers("stranger@example.org");
        assert_eq!(stranger.each_ref().map(|(status, _)| *status), [202, 202, 202, 429]);
        assert_eq!(answers("struck@example.org"), stranger);
        assert_eq!(answers("Zoe@Example.org"), stranger);
        assert_eq!(lost("zoe\u{200b}@example.org").0, 202);
        lost("last@example.org");
        wait_until("the last is answered", || self.since(&before)["last"] == 1);
        assert_eq!(self.since(&before), json!({"zoe": 3, "last": 1}));
        assert_eq!(self.link("zoe"), link);

        assert_eq!(ask("POST /v1/elections/board/cancel", json!({"reason": "A flood"})).0, 200);
        assert_eq!(is_offered(), false);
        assert_eq!(
            [lost("late@example.org"), remind()].map(|(_, problem)| problem["code"].clone()),
            ["cancelled"; 2]
        );
    }
}

fn fates(status: &Value) -> Value {
    let troubles = status["troubles"].as_array().unwrap().iter();
    troubles.map(|trouble| (trouble["voter"].as_str().unwrap(), trouble["fate"].clone())).collect()
}
