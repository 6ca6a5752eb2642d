//! An agent: the process that the coordinator starts for each node, worker and proxy, here or over ssh.
//!
//! It takes commands on standard input alone, so nobody but its coordinator can give it any. When that input
//! ends, for whatever reason, it stops and removes its folder.

mod cores;
mod handle;
mod node;
pub mod protocol;
mod usage;

use std::{
    collections::BTreeMap,
    io::{BufRead, Write},
    net::TcpListener,
    os::unix::process::CommandExt,
    path::{Path, PathBuf},
    process::{self, Child},
    sync::{Arc, Mutex},
};

use anyhow::{Context, Result, bail};
pub use handle::{Agent, Launcher};
use orderless_ledger::Network;
use orderless_node::Node;
use protocol::{Command, Part, Reply, Role, VERSION};
use tokio::{net::TcpSocket, sync::mpsc};
pub use usage::Usage;

use crate::{
    baseline, etcd, floor::Floor, front::Front, gateway, load::Worker, nuisance::Pest, signals::interrupted,
};

/// Keeps the coordinator from taking a long command for a lost agent.
const HEARTBEAT: std::time::Duration = std::time::Duration::from_secs(5);

/// What has to go when the agent does.
struct Belongings {
    folder: PathBuf,
    child: Mutex<Option<Child>>,
}

impl Belongings {
    /// Becoming `rm` ends every thread first, so that no store writes into the folder while it is removed.
    fn leave(&self) -> ! {
        if let Some(mut child) = self.child.lock().expect("no holder panics").take() {
            let _ = child.kill();
            let _ = child.wait();
        }
        let _ = process::Command::new("rm").arg("-rf").arg(&self.folder).exec();
        let _ = std::fs::remove_dir_all(&self.folder);
        process::exit(0)
    }
}

enum Playing {
    Nothing,
    Node { _running: Node },
    LoneNode { _running: Node, _peers: TcpSocket },
    Front(Front),
    Gateway(Box<gateway::Issuer>),
    Worker(Box<Worker>),
    Pest(Box<Pest>),
}

struct State {
    belongings: Arc<Belongings>,
    listeners: Vec<TcpListener>,
    playing: Playing,
}

/// Serves the coordinator until it goes away. `resumed` is the folder of this same agent before a crash.
pub async fn serve(scratch: Option<PathBuf>, resumed: Option<PathBuf>) -> Result<()> {
    tracing_subscriber::fmt().with_env_filter("warn").with_ansi(false).with_writer(std::io::stderr).init();
    let folder = match resumed {
        Some(folder) => folder,
        None => make_folder(&scratch.unwrap_or_else(std::env::temp_dir))?,
    };
    // At once, so that the coordinator can remove the folder if this process is killed.
    say(&Reply::Hello { version: VERSION.into(), folder: folder.clone() });
    let belongings = Arc::new(Belongings { folder, child: Mutex::default() });
    let (sender, mut lines) = mpsc::unbounded_channel();
    let reading = belongings.clone();
    let signalled = belongings.clone();
    std::thread::spawn(move || {
        for line in std::io::stdin().lock().lines().map_while(Result::ok) {
            let _ = sender.send(line);
        }
        reading.leave()
    });
    tokio::spawn(async move {
        interrupted().await;
        signalled.leave()
    });

    let mut state = State { belongings, listeners: Vec::new(), playing: Playing::Nothing };
    while let Some(line) = lines.recv().await {
        let reply = async { state.obey(serde_json::from_str(&line)?).await }.await;
        say(&reply.unwrap_or_else(|error| Reply::Failed(format!("{error:#}"))));
    }
    state.belongings.leave()
}

fn make_folder(scratch: &Path) -> Result<PathBuf> {
    let folder = tempfile::Builder::new().prefix("orderless-bench-").tempdir_in(scratch);
    Ok(folder.with_context(|| format!("cannot make a folder in {}", scratch.display()))?.keep())
}

/// A failure to write means that the coordinator is gone, which the end of the input shows as well.
fn say(reply: &Reply) {
    let mut line = serde_json::to_vec(reply).expect("replies have only text keys");
    line.push(b'\n');
    let _ = std::io::stdout().lock().write_all(&line);
}

impl State {
    async fn obey(&mut self, command: Command) -> Result<Reply> {
        match (command, &mut self.playing) {
            (Command::Listen { host, port }, _) => {
                let listener = TcpListener::bind((host.as_str(), port));
                let listener = listener.with_context(|| format!("cannot listen on {host}, port {port}"))?;
                let port = listener.local_addr()?.port();
                self.listeners.push(listener);
                return Ok(Reply::Listening(port));
            }
            (Command::Start(role), Playing::Nothing) => self.playing = self.start(*role).await?,
            (Command::Issue(count), Playing::Gateway(issuer)) => {
                return issuer.issue(count).map(Reply::Tokens);
            }
            (Command::CallAs(callers), Playing::Worker(worker)) => worker.call_as(callers),
            (Command::Load(load), Playing::Worker(worker)) => {
                let tally = worker.run(load, |done, failed| say(&Reply::Progress { done, failed })).await?;
                return Ok(Reply::Tally(Box::new(tally)));
            }
            (Command::Behave(fault), Playing::Front(front)) => front.behave(fault),
            (Command::Pester(time), Playing::Pest(pest)) => {
                let beating = async {
                    loop {
                        tokio::time::sleep(HEARTBEAT).await;
                        say(&Reply::Progress { done: 0, failed: 0 });
                    }
                };
                return tokio::select! {
                    count = pest.run(time) => Ok(Reply::Pestered(count?)),
                    never = beating => never,
                };
            }
            (Command::Usage, _) => {
                let child = self.belongings.child.lock().expect("no holder panics").as_ref().map(Child::id);
                return Ok(Reply::Usage(Usage::of(child, &self.belongings.folder)));
            }
            (Command::Floor, _) => return Ok(Reply::Floor(Floor::measure())),
            (Command::Crash, _) => {
                let mut again = process::Command::new(std::env::current_exe()?);
                return Err(again.args(["agent", "--resume"]).arg(&self.belongings.folder).exec().into());
            }
            _ => bail!("that command does not fit this agent's role"),
        }
        Ok(Reply::Done)
    }

    async fn start(&mut self, Role { settings, network, part }: Role) -> Result<Playing> {
        let folder = &self.belongings.folder;
        let network = || Network::from_json(&network);
        let mut listener = || self.listeners.pop().context("no port was taken for this role");
        match part {
            Part::Node { files, module } => {
                let running =
                    node::start(listener()?, folder, &settings, files, module, BTreeMap::new()).await?;
                return Ok(Playing::Node { _running: running });
            }
            Part::LoneNode { files, cores } => {
                cores::confine(cores)?;
                let (socket, peers) = node::absent_peers(&network()?)?;
                let running = node::start(listener()?, folder, &settings, files, None, peers).await?;
                return Ok(Playing::LoneNode { _running: running, _peers: socket });
            }
            Part::Front { upstream, liar } => {
                return Front::start(listener()?, &settings, network()?, upstream, liar).map(Playing::Front);
            }
            Part::Gateway { issuer, database } => {
                let started = gateway::start(listener()?, folder, network()?, &issuer, database);
                return started.await.map(Box::new).map(Playing::Gateway);
            }
            Part::Worker { index, tag, session, address } => {
                let network =
                    session.map(|session| network().map(|network| (network, session))).transpose()?;
                return Ok(Playing::Worker(Box::new(Worker::new(settings, index, &tag, network, address))));
            }
            Part::Pest { client, peer_key } => {
                return Ok(Playing::Pest(Box::new(Pest::new(settings, network()?, client, peer_key)?)));
            }
            Part::Peer { org, key, orderer } => {
                baseline::start_peer(listener()?, folder, &settings, network()?, (&org, key), &orderer)?
            }
            Part::Orderer { key } => baseline::start_orderer(listener()?, folder, network()?, key)?,
            Part::Etcd { index, members } => {
                self.listeners.clear();
                let mut child = self.belongings.child.lock().expect("no holder panics");
                *child = Some(etcd::start_member(folder, index, &members)?);
            }
        }
        Ok(Playing::Nothing)
    }
}
