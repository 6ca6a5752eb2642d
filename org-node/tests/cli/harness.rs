//! A network in a temporary folder, driven only through the binary.

use std::{
    collections::BTreeMap,
    fs::{self, File},
    net::TcpListener,
    path::{Path, PathBuf},
    process::{Child, Command, Output, Stdio},
    thread,
    time::{Duration, Instant},
};

use orderless_ledger::{Config, Format, Network};
use orderless_node::{read_network, write_network};
use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_orderless");
/// Far more than anything takes, also on a busy machine.
const PATIENCE: Duration = Duration::from_secs(120);

/// A process that is killed with SIGKILL when this is dropped.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

impl Running {
    /// Sends a signal, and returns whether the process then ended well.
    pub fn signal(mut self, name: &str) -> bool {
        let kill = format!("kill -{name} {}", self.0.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        self.0.wait().unwrap().success()
    }
}

/// A working folder, whose `.orderless` holds the network.
pub struct Site {
    nodes: BTreeMap<String, Running>,
    folder: TempDir,
    /// It and the eight after it are this site's.
    pub port: u16,
    _claim: TcpListener,
}

/// Ports below those that the system hands out. Listening on the tenth claims them against other tests.
fn claim_ports() -> (u16, TcpListener) {
    let listen = |port: u16| TcpListener::bind(("127.0.0.1", port)).ok();
    let mut candidates = (0..1000).map(|_| rand::random_range(2000..3000_u16) * 10);
    let claim = |port: u16| listen(port + 9).filter(|_| (port..port + 9).all(|port| listen(port).is_some()));
    candidates.find_map(|port| Some((port, claim(port)?))).expect("there are free ports")
}

pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < PATIENCE, "waited in vain until {what}");
        thread::sleep(Duration::from_millis(20));
    }
}

/// The one value on standard output.
pub fn json_of(output: &Output) -> Value {
    serde_json::from_slice(&output.stdout).unwrap_or_else(|cause| panic!("{cause} in {output:?}"))
}

/// Every file under a folder.
pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

impl Site {
    pub fn empty() -> Self {
        let (port, claim) = claim_ports();
        Self { nodes: BTreeMap::new(), folder: TempDir::new().unwrap(), port, _claim: claim }
    }

    /// A new network with all its nodes running. `flags` go to `init`.
    pub fn running(flags: &str) -> Self {
        let mut site = Self::empty();
        let network = site.ok(&format!("init --port {} {flags}", site.port));
        for org in network["orgs"].as_array().unwrap() {
            site.start(org["name"].as_str().unwrap());
        }
        site.converge();
        site
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    /// The words of `line` are the arguments, after `--json`.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.arg("--json").args(line.split_whitespace());
        command.current_dir(self.folder.path()).env_remove("ORDERLESS_DIR").stdin(Stdio::null());
        command
    }

    pub fn run(&self, line: &str) -> Output {
        self.command(line).output().unwrap()
    }

    /// Runs the commands at the same time.
    pub fn race(&self, lines: impl IntoIterator<Item = String>) -> Vec<Output> {
        let spawn = |line: String| self.command(&line).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        let children: Vec<_> = lines.into_iter().map(spawn).collect();
        children.into_iter().map(|child| child.unwrap().wait_with_output().unwrap()).collect()
    }

    #[track_caller]
    pub fn ok(&self, line: &str) -> Value {
        let output = self.run(line);
        assert!(output.status.success(), "`{line}` failed: {}", String::from_utf8_lossy(&output.stderr));
        json_of(&output)
    }

    /// The command must fail, and say all of `words` on standard error.
    #[track_caller]
    pub fn fails(&self, line: &str, words: &[&str]) -> Value {
        let output = self.run(line);
        let said = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(1), "`{line}` gave {output:?}");
        assert!(words.iter().all(|word| said.contains(word)), "`{line}` did not say {words:?}, but: {said}");
        json_of(&output)
    }

    /// Starts a node, which also ends if this process dies. Flags may follow the organisation's name.
    pub fn start(&mut self, org: &str) {
        let name = org.split(' ').next().unwrap();
        let log = File::options().create(true).append(true).open(self.path(&format!("{name}.log"))).unwrap();
        let mut command = self.command(&format!("node --supervised --org {org}"));
        let child = command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(log).spawn().unwrap();
        self.nodes.insert(name.into(), Running(child));
    }

    pub fn kill(&mut self, org: &str) {
        self.nodes.remove(org).expect("it is running");
    }

    pub fn kill_all(&mut self) {
        self.nodes.clear();
    }

    pub fn stop(&mut self, org: &str) {
        assert!(self.nodes.remove(org).expect("it is running").signal("TERM"), "{org} did not stop cleanly");
    }

    #[track_caller]
    pub fn converge(&self) -> Value {
        let status = self.ok(&format!("status --wait {}", PATIENCE.as_secs()));
        assert_eq!(status["converged"], true);
        status
    }

    /// The answer to a query, once every organisation gives it.
    #[track_caller]
    pub fn everywhere(&self, query: &str) -> Value {
        let status = self.converge();
        let ask = |org: &Value| self.ok(&format!("query {query} --org {}", org["name"].as_str().unwrap()));
        let answers: Vec<Value> = status["orgs"].as_array().unwrap().iter().map(ask).collect();
        assert!(answers.iter().all(|answer| *answer == answers[0]), "{answers:?}");
        answers[0].clone()
    }

    /// Opens the election `city`, with the choices `a` and `b`.
    pub fn open_election(&self) {
        self.ok(r#"call voting create --as admin election=city choices=["a","b"]"#);
    }

    /// Has the voters with these numbers vote in `city`: every third for `b`, the others for `a`.
    #[track_caller]
    pub fn vote(&self, voters: std::ops::Range<usize>) {
        let (file, count) = (format!("ballots-{}.csv", voters.start), voters.len());
        let rows = voters.map(|number| format!("v{number},{}\n", if number % 3 == 0 { "b" } else { "a" }));
        self.write(&file, format!("voter,choice\n{}", rows.collect::<String>()));
        let report = self.ok(&format!("import voting vote {file} --as-column voter --enroll election=city"));
        assert_eq!(report["committed"], count);
    }

    /// Makes the combined network file of org1 alone one of format 1 with only a bank, and starts that network.
    pub fn start_in_format_1(&mut self) {
        let file = self.path("network.json");
        let mut genesis = Config::clone(read_network(&file).unwrap().current());
        genesis.format = Format::FIRST;
        genesis.ledgers.retain(|ledger| ledger.name == "bank");
        genesis.access.clear();
        write_network(&file, &Network::new(genesis).unwrap()).unwrap();
        self.ok("consortium join network.json --org org1");
        self.start("org1");
        self.converge();
    }
}

impl Drop for Site {
    fn drop(&mut self) {
        if thread::panicking() {
            for log in
                files_in(self.folder.path()).iter().filter(|path| path.to_string_lossy().ends_with(".log"))
            {
                // RocksDB's logs are not text.
                eprintln!("--- {}\n{}", log.display(), fs::read_to_string(log).unwrap_or_default());
            }
        }
    }
}
