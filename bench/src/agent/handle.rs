//! The coordinator's end of an agent: starting it, asking it, and noticing that it is gone.

use std::{
    collections::VecDeque,
    path::PathBuf,
    process::Stdio,
    sync::{
        Arc, Mutex, OnceLock,
        atomic::{AtomicUsize, Ordering},
    },
    time::Duration,
};

use anyhow::{Context, Result, anyhow, bail};
use tokio::{
    io::{AsyncBufReadExt, AsyncWriteExt, BufReader},
    process::{self, Child, ChildStdin},
    sync::mpsc,
    task::JoinSet,
    time::timeout,
};

use super::{
    protocol::{Command, Reply, VERSION},
    usage::Usage,
};
use crate::hosts::{Host, Hosts};

/// A loaded worker reports several times a second, and no other command takes nearly this long.
const SILENCE: Duration = Duration::from_secs(90);
/// Time enough to remove a store of gigabytes.
const LEAVING: Duration = Duration::from_secs(20);
/// How much of an agent's standard error explains its end.
const LAST_WORDS: usize = 8;

/// Starts agents, and sees them all gone.
pub struct Launcher {
    pub hosts: Hosts,
    pub scratch: Option<PathBuf>,
    /// Whether the agents' warnings are shown as they come.
    verbose: bool,
    watchers: Mutex<JoinSet<()>>,
    /// How many numbers for servers are given out.
    servers: AtomicUsize,
}

/// Dropping it ends the agent.
pub struct Agent {
    pub name: String,
    pub host: Host,
    pipes: tokio::sync::Mutex<(ChildStdin, mpsc::UnboundedReceiver<Reply>)>,
    progress: Mutex<(u64, u64)>,
    lost: Arc<OnceLock<String>>,
}

impl Launcher {
    pub fn new(hosts: Hosts, scratch: Option<PathBuf>, verbose: bool) -> Self {
        Self { hosts, scratch, verbose, watchers: Mutex::default(), servers: AtomicUsize::new(0) }
    }

    /// Returns the first of so many numbers for servers, which keep the ports of two networks apart.
    pub fn number_servers(&self, count: usize) -> usize {
        self.servers.fetch_add(count, Ordering::Relaxed)
    }

    pub async fn launch(&self, name: String, host: Host) -> Result<Agent> {
        let mut command = process::Command::from(self.hosts.agent_command(&host, self.scratch.as_deref())?);
        // In a group of its own it does not get the terminal's Ctrl-C, and is ended in good order instead.
        command.process_group(0).kill_on_drop(true);
        let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        let program = command.as_std().get_program().display();
        let mut child = child.with_context(|| format!("cannot run {program} to start {name}"))?;
        let input = child.stdin.take().expect("it is piped");
        let (sender, replies) = mpsc::unbounded_channel();
        let lost = Arc::<OnceLock<String>>::default();
        let echo = self.verbose.then(|| name.clone());
        let watcher = watch(child, host.ssh.is_none(), echo, sender, lost.clone());
        self.watchers.lock().expect("no holder panics").spawn(watcher);

        let agent = Agent { name, host, pipes: (input, replies).into(), progress: Mutex::default(), lost };
        let greeting = agent.hear(&mut agent.pipes.lock().await.1).await?;
        match greeting {
            Reply::Hello { version, .. } if version == VERSION => Ok(agent),
            _ => bail!("{} is not orderless-bench {VERSION}; install the same build there", agent.title()),
        }
    }

    /// Waits for the agents to clean up, once their handles are dropped, and kills any that take too long.
    pub async fn finish(&self) {
        let mut watchers = std::mem::take(&mut *self.watchers.lock().expect("no holder panics"));
        let _ = timeout(LEAVING, async { while watchers.join_next().await.is_some() {} }).await;
        watchers.shutdown().await;
        self.servers.store(0, Ordering::Relaxed);
    }
}

/// Passes replies on until the agent ends, and then says how it did.
async fn watch(
    mut child: Child,
    is_local: bool,
    echo: Option<String>,
    replies: mpsc::UnboundedSender<Reply>,
    lost: Arc<OnceLock<String>>,
) {
    let mut output = BufReader::new(child.stdout.take().expect("it is piped")).lines();
    let mut errors = BufReader::new(child.stderr.take().expect("it is piped")).split(b'\n');
    let mut own_folder = None;
    let mut last_words = VecDeque::new();
    let hearing = async {
        while let Ok(Some(line)) = output.next_line().await {
            // A login script may print before the agent starts.
            let Ok(reply) = serde_json::from_str(&line) else { continue };
            if let Reply::Hello { folder, .. } = &reply {
                own_folder = Some(folder.clone());
            }
            let _ = replies.send(reply);
        }
    };
    let noting = async {
        while let Ok(Some(line)) = errors.next_segment().await {
            let line = String::from_utf8_lossy(&line).trim_end().replace(char::is_control, " ");
            if let Some(name) = &echo {
                eprintln!("{name}: {line}");
            }
            last_words.push_back(format!("\n  {line}"));
            if last_words.len() > LAST_WORDS {
                last_words.pop_front();
            }
        }
    };
    tokio::join!(hearing, noting);
    let status = child.wait().await.map_or_else(|error| error.to_string(), |status| status.to_string());
    // An agent that was killed outright could not remove its folder.
    if let Some(folder) = own_folder.filter(|_| is_local) {
        let _ = std::fs::remove_dir_all(folder);
    }
    let _ = lost.set(status + &String::from_iter(last_words));
}

impl Agent {
    fn title(&self) -> String {
        self.host.ssh.as_ref().map_or(self.name.clone(), |host| format!("{} on {host}", self.name))
    }

    /// Fails if the agent has ended.
    pub fn check(&self) -> Result<()> {
        self.lost.get().map_or(Ok(()), |how| Err(anyhow!("lost {}, which ended with {how}", self.title())))
    }

    /// Calls that have succeeded and failed in the load under way.
    pub fn progress(&self) -> (u64, u64) {
        *self.progress.lock().expect("no holder panics")
    }

    pub async fn ask(&self, command: &Command) -> Result<Reply> {
        let mut line = serde_json::to_vec(command)?;
        line.push(b'\n');
        let (input, replies) = &mut *self.pipes.lock().await;
        *self.progress.lock().expect("no holder panics") = (0, 0);
        // If this fails, the missing reply tells more of why.
        let _ = timeout(SILENCE, input.write_all(&line)).await;
        self.hear(replies).await
    }

    /// Has the agent take a port on its host, and returns the address at which others reach it.
    pub async fn listen(&self, port: u16) -> Result<String> {
        match self.ask(&Command::Listen { host: self.host.bind().into(), port }).await? {
            Reply::Listening(port) => Ok(self.host.endpoint(port)),
            _ => Err(self.confused()),
        }
    }

    pub async fn usage(&self) -> Result<Usage> {
        match self.ask(&Command::Usage).await? {
            Reply::Usage(usage) => Ok(usage),
            _ => Err(self.confused()),
        }
    }

    pub fn confused(&self) -> anyhow::Error {
        anyhow!("{} gave an answer that does not fit; install the same build everywhere", self.title())
    }

    async fn hear(&self, replies: &mut mpsc::UnboundedReceiver<Reply>) -> Result<Reply> {
        loop {
            match timeout(SILENCE, replies.recv()).await {
                Ok(Some(Reply::Progress { done, failed })) => {
                    *self.progress.lock().expect("no holder panics") = (done, failed)
                }
                Ok(Some(Reply::Failed(cause))) => bail!("{}: {cause}", self.title()),
                Ok(Some(reply)) => return Ok(reply),
                Ok(None) => return self.check().and_then(|()| Err(anyhow!("lost {}", self.title()))),
                Err(_) => bail!("lost {}, which has been silent for {SILENCE:?}", self.title()),
            }
        }
    }
}
