//! A real mail server on loopback, and a proxy in front of it that fails on cue.

use std::{
    collections::{BTreeMap, HashMap},
    io::{self, BufRead, BufReader, Read, Write},
    net::{TcpListener, TcpStream},
    process::{Command, Stdio},
    sync::{Arc, Mutex},
    thread,
};

use serde_json::Value;

use crate::harness::{Running, Site, wait_until};

/// It wants the user `office` with the password `right`, and takes mail only for example.org.
pub struct Mailpit {
    pub port: u16,
    api_port: u16,
    _process: Running,
}

impl Mailpit {
    /// Its certificate is the site's `mail.pem`.
    pub fn start(site: &Site) -> Self {
        let port = site.port + 7;
        let api_port = site.port + 8;
        let signed = rcgen::generate_simple_self_signed(["127.0.0.1".into()]).unwrap();
        site.write("mail.pem", signed.cert.pem());
        site.write("mail.key", signed.signing_key.serialize_pem());
        site.write("mail.users", "office:right\n");
        let flags = format!(
            "--smtp 127.0.0.1:{port} --listen 127.0.0.1:{api_port} --database mail.db --disable-version-check \
             --smtp-disable-rdns --smtp-allowed-recipients @example\\.org$ --smtp-auth-file mail.users \
             --smtp-auth-allow-insecure --smtp-tls-cert mail.pem --smtp-tls-key mail.key"
        );
        let mut command = Command::new("mailpit");
        command.args(flags.split_whitespace()).current_dir(site.path("")).stdout(Stdio::null());
        let process = Running(command.spawn().expect("mailpit is on the path, as scripts/test sees to"));
        let listens = |port| TcpStream::connect(("127.0.0.1", port)).is_ok();
        wait_until("mailpit listens", || listens(port) && listens(api_port));
        Self { port, api_port, _process: process }
    }

    /// How many mails each address has had.
    pub fn counts(&self) -> BTreeMap<String, usize> {
        let mut counts = BTreeMap::new();
        for summary in self.summaries() {
            *counts.entry(summary["To"][0]["Address"].as_str().unwrap().into()).or_default() += 1;
        }
        counts
    }

    /// The mails to an address, the latest first.
    pub fn mails(&self, address: &str) -> Vec<Value> {
        let own = self.summaries().into_iter().filter(|summary| summary["To"][0]["Address"] == address);
        own.map(|summary| self.get(&format!("message/{}", summary["ID"].as_str().unwrap()))).collect()
    }

    fn summaries(&self) -> Vec<Value> {
        self.get("messages?limit=500")["messages"].as_array().unwrap().clone()
    }

    fn get(&self, path: &str) -> Value {
        let (_, body) = http(self.api_port, &format!("GET /api/v1/{path}"), "", "");
        serde_json::from_str(&body).unwrap()
    }
}

/// The answer's status and body.
pub fn http(port: u16, target: &str, token: &str, body: &str) -> (u16, String) {
    let mut stream = TcpStream::connect(("127.0.0.1", port)).unwrap();
    let headers =
        format!("host: 127.0.0.1\r\nauthorization: Bearer {token}\r\ncontent-length: {}", body.len());
    write!(stream, "{target} HTTP/1.0\r\n{headers}\r\n\r\n{body}").unwrap();
    let mut answer = String::new();
    stream.read_to_string(&mut answer).unwrap();
    let (head, body) = answer.split_once("\r\n\r\n").unwrap();
    (head.split(' ').nth(1).unwrap().parse().unwrap(), body.into())
}

/// What goes wrong with the next mail to an address.
#[derive(Clone, Copy, PartialEq)]
pub enum Fault {
    /// The recipient is put off.
    Defer,
    /// The connection ends before the server has the mail.
    CutEarly,
    /// The server takes the mail, and the connection ends before its answer.
    CutLate,
    /// The server takes the mail, and its answer never comes.
    Stall,
}

type Faults = Arc<Mutex<HashMap<String, Fault>>>;

pub struct Proxy {
    pub port: u16,
    faults: Faults,
}

impl Proxy {
    pub fn start(server: u16) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let proxy = Self { port: listener.local_addr().unwrap().port(), faults: Faults::default() };
        let faults = proxy.faults.clone();
        thread::spawn(move || {
            for client in listener.incoming().flatten() {
                let faults = faults.clone();
                thread::spawn(move || relay(client, server, &faults));
            }
        });
        proxy
    }

    pub fn plant(&self, address: &str, fault: Fault) {
        self.faults.lock().unwrap().insert(address.into(), fault);
    }
}

fn relay(client: TcpStream, server: u16, faults: &Faults) -> io::Result<()> {
    let mut server = BufReader::new(TcpStream::connect(("127.0.0.1", server))?);
    let mut client = BufReader::new(client);
    let is_last_of_reply = |line: &str| line.as_bytes().get(3) != Some(&b'-');
    let mut fault = None;
    let mut reply = read_until(&mut server, is_last_of_reply)?;
    loop {
        client.get_mut().write_all(reply.as_bytes())?;
        let is_message = reply.starts_with("354");
        let request = read_until(&mut client, |line| !is_message || line == ".\r\n")?;
        if let Some(address) = request.strip_prefix("RCPT TO:<") {
            fault = faults.lock().unwrap().remove(address.trim_end().trim_end_matches('>'));
        }
        if fault == Some(Fault::CutEarly) {
            return Ok(());
        }
        if fault.take_if(|fault| *fault == Fault::Defer).is_some() {
            reply = "451 4.7.1 Try again later\r\n".into();
            continue;
        }
        server.get_mut().write_all(request.as_bytes())?;
        reply = read_until(&mut server, is_last_of_reply)?;
        match fault.filter(|_| is_message) {
            Some(Fault::Stall) => return io::copy(&mut client, &mut io::sink()).map(drop),
            Some(_) => return Ok(()),
            None => {}
        }
    }
}

fn read_until(stream: &mut impl BufRead, is_last: impl Fn(&str) -> bool) -> io::Result<String> {
    let mut text = String::new();
    loop {
        let start = text.len();
        if stream.read_line(&mut text)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        if is_last(&text[start..]) {
            return Ok(text);
        }
    }
}
