//! A real PostgreSQL server on loopback, for tests and benchmarks. Its functions block, and panic on failure.

use std::{
    fs::{self, File},
    io::Write,
    net::TcpListener,
    os::unix::{
        fs::{PermissionsExt, chown},
        process::CommandExt,
    },
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    thread::sleep,
    time::{Duration, Instant},
};

use rustix::process::{Pid, Signal, geteuid, kill_process};
use tempfile::TempDir;

/// PostgreSQL will not run as root, so root runs it as `nobody`.
const NOBODY: u32 = 65534;
const START_TIMEOUT: Duration = Duration::from_secs(120);
const POLL_INTERVAL: Duration = Duration::from_millis(50);
pub const PASSWORD: &str = "correct-horse";

/// Dropping it ends the server and removes its data.
pub struct Server {
    folder: TempDir,
    port: u16,
    process: Option<Child>,
}

impl Server {
    pub fn start() -> Self {
        let folder = TempDir::new().expect("a temporary folder");
        hand_over(folder.path());
        let password_file = folder.path().join("password");
        fs::write(&password_file, PASSWORD).expect("the folder is writable");
        hand_over(&password_file);
        let made = command("initdb", folder.path())
            .args(["--username=orderless", "--auth=scram-sha-256", "--pwfile=password", "--pgdata=data"])
            .args(["--encoding=UTF8", "--no-locale", "--no-sync"])
            .output()
            .expect("the tests need PostgreSQL's initdb, which scripts/test installs");
        assert!(made.status.success(), "initdb failed: {}", String::from_utf8_lossy(&made.stderr));
        let free = TcpListener::bind("127.0.0.1:0").and_then(|listener| listener.local_addr());
        let mut server = Self { folder, port: free.expect("a free port").port(), process: None };
        server.restart();
        server
    }

    pub fn url(&self) -> String {
        format!("postgres://orderless:{PASSWORD}@127.0.0.1:{}/postgres", self.port)
    }

    /// The id of the process whose children serve the connections.
    pub fn process_id(&self) -> u32 {
        self.process.as_ref().expect("the server is running").id()
    }

    /// Ends it as a crash would: connections break, and the next start recovers from the log.
    pub fn kill(&mut self) {
        if let Some(mut process) = self.process.take() {
            kill_process(Pid::from_child(&process), Signal::QUIT).ok();
            process.wait().ok();
        }
    }

    /// Starts it again with the same port and data, and returns once it takes connections.
    pub fn restart(&mut self) {
        self.kill();
        let log_path = self.folder.path().join("log");
        let log = File::create(&log_path).expect("the folder is writable");
        let process = command("postgres", self.folder.path())
            .args(["-D", "data", "-h", "127.0.0.1", "-k", "", "-p", &self.port.to_string()])
            .stdout(Stdio::null())
            .stderr(log)
            .spawn()
            .expect("postgres is beside initdb");
        let process = self.process.insert(process);
        let deadline = Instant::now() + START_TIMEOUT;
        loop {
            let log = fs::read_to_string(&log_path).unwrap_or_default();
            if log.contains("ready to accept connections") {
                return;
            }
            let is_running = matches!(process.try_wait(), Ok(None));
            assert!(is_running && Instant::now() < deadline, "PostgreSQL did not start:\n{log}");
            sleep(POLL_INTERVAL);
        }
    }

    /// Restarts it with TLS. Both arguments are PEM.
    pub fn use_tls(&mut self, certificate: &str, key: &str) {
        let data = self.folder.path().join("data");
        for (name, content) in [("server.crt", certificate), ("server.key", key)] {
            let path = data.join(name);
            fs::write(&path, content).expect("the folder is writable");
            fs::set_permissions(&path, fs::Permissions::from_mode(0o600)).expect("the file is ours");
            hand_over(&path);
        }
        let settings = File::options().append(true).open(data.join("postgresql.conf"));
        settings.and_then(|mut file| writeln!(file, "ssl = on")).expect("initdb wrote the settings");
        self.restart();
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.kill();
    }
}

fn hand_over(path: &Path) {
    if geteuid().is_root() {
        chown(path, Some(NOBODY), Some(NOBODY)).expect("root may give files away");
    }
}

fn command(program: &str, folder: &Path) -> Command {
    let mut command = Command::new(locate(program));
    command.current_dir(folder).env("LC_ALL", "C").stdin(Stdio::null());
    if geteuid().is_root() {
        command.uid(NOBODY).gid(NOBODY);
    }
    command
}

/// Debian keeps the server's programs off the path.
fn locate(program: &str) -> PathBuf {
    let versions = fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    let found = versions.map(|version| version.path().join("bin").join(program)).filter(|path| path.exists());
    found.max().unwrap_or_else(|| program.into())
}
