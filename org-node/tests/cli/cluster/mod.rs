//! Two gateways on one PostgreSQL database, as processes that are killed.

mod election;
mod nginx;
mod sharing;

use std::{
    fs::{self, File},
    io::{BufRead, BufReader, Read, Write},
    net::TcpStream,
    process::{Command, Stdio},
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
    thread,
};

use orderless_sql::testing::{PASSWORD, Server};
use serde_json::Value;

use crate::harness::{Running, Site, wait_until};

const KEY: &str = "00112233445566778899aabbccddeeff00112233445566778899aabbccddeeff";
/// The first has the organisations' folders and a wallet. The second has only the network file and an issuer key.
const FOLDERS: [&str; 2] = [".orderless", "second"];

struct Cluster {
    gateways: [Option<Running>; 2],
    database: Server,
    site: Site,
}

impl Cluster {
    fn new(site: Site) -> Self {
        fs::create_dir_all(site.path("second/org1")).unwrap();
        for file in ["network.json", "org1/issuer.key"] {
            fs::copy(site.path(".orderless").join(file), site.path("second").join(file)).unwrap();
        }
        site.write("database.key", format!("{KEY}\n"));
        site.write("database.password", format!("{PASSWORD}\n"));
        Self { gateways: [None, None], database: Server::start(), site }
    }

    fn url(&self) -> String {
        self.database.url().replace(&format!(":{PASSWORD}"), "")
    }

    /// The first gateway finds the database in its file, and the second in its environment.
    fn configure(&self, settings: &str) {
        let files = "password_file = '../database.password'\nkey_file = '../database.key'";
        self.site.write(
            ".orderless/gateway.toml",
            format!("{settings}\n[database]\nurl = '{}'\n{files}", self.url()),
        );
        self.site.write("second/gateway.toml", settings);
    }

    fn port(&self, gateway: usize) -> u16 {
        self.site.port + 5 * gateway as u16
    }

    fn command(&self, gateway: usize, line: &str) -> Command {
        let mut command = self.site.command(&format!("--dir {} {line}", FOLDERS[gateway]));
        if gateway == 1 {
            for (name, value) in [("URL", self.url().as_str()), ("PASSWORD", PASSWORD), ("KEY", KEY)] {
                command.env(format!("ORDERLESS_GATEWAY_DATABASE_{name}"), value);
            }
        }
        command
    }

    /// Returns when it listens.
    fn start(&mut self, gateway: usize) {
        let log =
            File::options().create(true).append(true).open(self.site.path(&format!("gateway{gateway}.log")));
        let line = format!("gateway --listen 127.0.0.1:{} --log orderless=debug", self.port(gateway));
        let mut running = Running(
            self.command(gateway, &line).stdout(Stdio::piped()).stderr(log.unwrap()).spawn().unwrap(),
        );
        let mut line = String::new();
        BufReader::new(running.0.stdout.take().unwrap()).read_line(&mut line).unwrap();
        assert!(line.contains("\"url\""), "{line}");
        self.gateways[gateway] = Some(running);
    }

    /// With SIGKILL.
    fn kill(&mut self, gateway: usize) {
        self.gateways[gateway] = None;
    }
}

#[derive(Debug, Default)]
struct Reply {
    /// 0 if the connection failed.
    status: u16,
    text: String,
}

impl Reply {
    fn json(&self) -> Value {
        serde_json::from_str(&self.text).unwrap_or_default()
    }

    #[track_caller]
    fn ok(&self) -> Value {
        assert!((200..300).contains(&self.status), "{self:?}");
        self.json()
    }

    /// Whether a client would try again.
    fn is_open(&self) -> bool {
        self.status == 0 || self.status >= 500 || self.json()["code"] == "roll_busy"
    }
}

/// `headers` are whole lines.
fn open(port: u16, target: &str, headers: &str, body: &str) -> std::io::Result<TcpStream> {
    let mut stream = TcpStream::connect(("127.0.0.1", port))?;
    let head =
        format!("{target} HTTP/1.0\r\nhost: vote.example.org\r\n{headers}content-length: {}", body.len());
    stream.write_all(format!("{head}\r\n\r\n{body}").as_bytes())?;
    Ok(stream)
}

fn send(port: u16, target: &str, headers: &str, body: &str) -> Reply {
    let mut answer = String::new();
    let read = open(port, target, headers, body).and_then(|mut stream| stream.read_to_string(&mut answer));
    let Some((head, text)) = read.ok().and_then(|_| answer.split_once("\r\n\r\n")) else {
        return Reply::default();
    };
    let length =
        head.to_lowercase().lines().find_map(|line| line.strip_prefix("content-length: ")?.parse().ok());
    if length.is_some_and(|length: usize| length != text.len()) {
        return Reply::default();
    }
    Reply { status: head.split(' ').nth(1).unwrap().parse().unwrap(), text: text.into() }
}

/// Repeats a request until it has an answer that settles it.
fn insist(mut request: impl FnMut() -> Reply) -> Reply {
    let mut reply = Reply::default();
    wait_until("a request is answered", || {
        reply = request();
        !reply.is_open()
    });
    reply
}

fn bearer(token: &str) -> String {
    format!("authorization: Bearer {token}\r\n")
}

/// Does the jobs on several threads, and runs `fault` once a quarter of them are done.
fn under_load<J: Sync, T: Send>(jobs: &[J], work: impl Fn(&J) -> T + Sync, fault: impl FnOnce()) -> Vec<T> {
    const THREADS: usize = 8;
    let done = AtomicUsize::new(0);
    let counted = |job| {
        let result = work(job);
        done.fetch_add(1, Relaxed);
        result
    };
    thread::scope(|scope| {
        let shares = jobs.chunks(jobs.len().div_ceil(THREADS));
        let threads: Vec<_> =
            shares.map(|share| scope.spawn(|| share.iter().map(counted).collect::<Vec<_>>())).collect();
        wait_until("the load is under way", || done.load(Relaxed) >= jobs.len() / 4);
        fault();
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    })
}
