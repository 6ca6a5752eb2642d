//! The machines of docs/runbooks.md, each a folder, and the running of that page's blocks on them.
//!
//! Every absolute path of a block is moved into its machine's folder, and every port to loopback. As root, services run as
//! `nobody`. Otherwise all is one user's.

use std::{
    collections::BTreeMap,
    fs::{self, File, Permissions},
    os::unix::{
        fs::{MetadataExt, PermissionsExt, chown, symlink},
        process::CommandExt,
    },
    path::{Path, PathBuf},
    process::{Command, Output, Stdio},
};

use crate::harness::{BINARY, Running, Site};

pub const ORGS: [&str; 4] = ["acme", "bolt", "cove", "dune"];
const NOBODY: u32 = 65534;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Machine {
    Desk(&'static str),
    Node(&'static str),
    Gateway,
}

impl Machine {
    fn org(self) -> &'static str {
        match self {
            Self::Desk(org) | Self::Node(org) => org,
            Self::Gateway => ORGS[0],
        }
    }

    fn name(self) -> String {
        match self {
            Self::Desk(org) => format!("{org}-desk"),
            Self::Node(org) => format!("{org}-host"),
            Self::Gateway => "gateway".into(),
        }
    }

    fn number(self) -> u16 {
        ORGS.iter().position(|org| *org == self.org()).unwrap() as u16 + 1
    }

    /// Those that the first line of a block names.
    fn named_by(line: &str) -> Vec<Self> {
        match line {
            "# At your desk" => vec![Self::Desk(ORGS[0])],
            "# At another organisation's desk" => vec![Self::Desk(ORGS[1])],
            "# At every desk" => ORGS.map(Self::Desk).into(),
            "# On your node" => vec![Self::Node(ORGS[0])],
            "# On every node" | "# On every node, one after another" => ORGS.map(Self::Node).into(),
            "# On your gateway" => vec![Self::Gateway],
            other => panic!("{other:?} names no machine"),
        }
    }
}

pub struct Machines {
    services: BTreeMap<Machine, Running>,
    /// Its folder is everyone's working folder, so a file that one machine leaves is carried to the next.
    pub site: Site,
    monitoring: Site,
    /// The blocks that have not run yet, with their headings.
    blocks: Vec<(String, String)>,
    /// The public key that was printed last.
    key: String,
    pub is_root: bool,
    pub service_user: u32,
}

fn open_to_all(folder: &Path) {
    fs::create_dir_all(folder).unwrap();
    fs::set_permissions(folder, Permissions::from_mode(0o755)).unwrap();
}

impl Machines {
    pub fn new() -> Self {
        let source = Path::new(env!("CARGO_MANIFEST_DIR"));
        let site = Site::empty();
        open_to_all(&site.path(""));
        open_to_all(&site.path("bin"));
        symlink(BINARY, site.path("orderless")).unwrap();
        symlink(source.join("deploy"), site.path("deploy")).unwrap();
        // The desks have it installed already.
        let installed = Command::new("install").arg(BINARY).arg(site.path("bin")).status().unwrap();
        assert!(installed.success());
        let own = site.path("").metadata().unwrap().uid();
        let machines = Self {
            services: BTreeMap::new(),
            site,
            monitoring: Site::empty(),
            blocks: blocks_of(&fs::read_to_string(source.join("../docs/runbooks.md")).unwrap()),
            key: String::new(),
            is_root: own == 0,
            service_user: if own == 0 { NOBODY } else { own },
        };
        for machine in ORGS.into_iter().flat_map(|org| [Machine::Desk(org), Machine::Node(org)]) {
            machines.install_system(machine);
        }
        machines.install_system(Machine::Gateway);
        machines
    }

    fn install_system(&self, machine: Machine) {
        for folder in ["", "etc", "etc/systemd", "etc/systemd/system", "var", "var/lib", "usr", "usr/local"] {
            open_to_all(&self.path(machine, folder));
        }
        symlink(self.site.path("bin"), self.path(machine, "usr/local/bin")).unwrap();
    }

    /// Puts a new machine in the place of one, with only its backups.
    pub fn lose(&mut self, machine: Machine) {
        self.kill(machine);
        for folder in ["etc", "var", "usr"] {
            fs::remove_dir_all(self.path(machine, folder)).unwrap();
        }
        self.install_system(machine);
    }

    pub fn path(&self, machine: Machine, path: &str) -> PathBuf {
        self.site.path(&machine.name()).join(path)
    }

    pub fn monitoring_port(&self, machine: Machine) -> u16 {
        self.monitoring.port + if machine == Machine::Gateway { 0 } else { machine.number() }
    }

    pub fn log(&self, machine: Machine) -> String {
        fs::read_to_string(self.site.path(&format!("{}.log", machine.name()))).unwrap()
    }

    fn localise(&self, machine: Machine, text: &str) -> String {
        let root = self.site.path(&machine.name());
        let node_port = self.site.port + machine.number();
        let user = self.service_user;
        let changes = [
            (" /", format!(" {}/", root.display())),
            ("\"/", format!("\"{}/", root.display())),
            ("\\nmetrics_listen", format!("\\nlisten = \"127.0.0.1:{node_port}\"\\nmetrics_listen")),
            ("0.0.0.0:7100", format!("127.0.0.1:{}", self.site.port)),
            (":9100", format!(":{}", self.monitoring_port(machine))),
            (":9101", format!(":{}", self.monitoring_port(machine))),
            ("useradd ", "true ".into()),
            ("chown -R orderless-gateway ", format!("chown -R {user} ")),
            ("chown -R orderless ", format!("chown -R {user} ")),
            ("-o orderless-gateway ", format!("-o {user} ")),
        ];
        changes.iter().fold(text.into(), |text: String, (from, to)| text.replace(from, to))
    }

    /// A shell on a machine, whose umask lets no other user read what it makes.
    pub fn shell(&self, machine: Machine, script: &str) -> Command {
        let mut command = Command::new("bash");
        command.args(["-euo", "pipefail", "-c", &format!("umask 077\n{}", self.localise(machine, script))]);
        command
            .current_dir(self.site.path(""))
            .stdin(Stdio::null())
            .env("NO_PROXY", "*")
            .env("no_proxy", "*");
        command
            .env("PATH", format!("{}:{}", self.site.path("bin").display(), std::env::var("PATH").unwrap()));
        command.env("HOME", self.path(machine, "")).env("ORDERLESS_DIR", self.path(machine, ".orderless"));
        // This spelling of 127.0.0.1 is taken for a remote host, so the nodes speak TLS.
        command.env("ADDRESS", format!("127.1:{}", self.site.port + machine.number()));
        command.env("ORG", machine.org()).env("KEY", &self.key);
        command
    }

    /// All that the script printed.
    #[track_caller]
    pub fn ok(&self, machine: Machine, script: &str) -> String {
        let output = self.shell(machine, script).output().unwrap();
        assert!(output.status.success(), "on {machine:?}:\n{script}\n{}", printed(&output));
        printed(&output)
    }

    #[track_caller]
    pub fn fails(&self, machine: Machine, script: &str, words: &str) -> String {
        let output = self.shell(machine, script).output().unwrap();
        let said = printed(&output);
        assert!(
            !output.status.success() && said.contains(words),
            "`{script}` did not fail with {words:?}: {said}"
        );
        said
    }

    /// Runs what is left of a runbook, and returns what it printed.
    pub fn follow(&mut self, heading: &str) -> String {
        let left = self.blocks.iter().filter(|(own, _)| own == heading).count();
        assert!(left > 0, "nothing is left of {heading:?}");
        self.follow_for(heading, left)
    }

    /// Runs the next blocks of a runbook.
    pub fn follow_for(&mut self, heading: &str, blocks: usize) -> String {
        let mut said = String::new();
        for _ in 0..blocks {
            let (_, block) =
                self.blocks.remove(self.blocks.iter().position(|(own, _)| own == heading).unwrap());
            for machine in Machine::named_by(block.lines().next().unwrap()) {
                said += &self.run_block(machine, &block);
            }
        }
        said
    }

    pub fn blocks_left(&self) -> &[(String, String)] {
        &self.blocks
    }

    fn run_block(&mut self, machine: Machine, block: &str) -> String {
        let lines: Vec<&str> = block.lines().collect();
        let mut said = String::new();
        for part in lines.split_inclusive(|line| line.starts_with("systemctl ")) {
            let order = part[part.len() - 1].strip_prefix("systemctl ");
            said += &self.ok(machine, &part[..part.len() - usize::from(order.is_some())].join("\n"));
            if let Some(order) = order {
                self.systemctl(machine, order);
            }
        }
        if let Some((_, rest)) = said.split_once("Its public key is ") {
            self.key = rest.split_whitespace().next().unwrap().into();
        }
        said
    }

    /// Acts on the installed service file as systemd would, but for its sandbox.
    pub fn systemctl(&mut self, machine: Machine, order: &str) {
        let (verb, service) = order.rsplit_once(' ').unwrap();
        let unit =
            fs::read_to_string(self.path(machine, &format!("etc/systemd/system/{service}.service"))).unwrap();
        let setting = |key: &str| unit.lines().find_map(|line| line.strip_prefix(key)).unwrap();
        if matches!(verb, "stop" | "restart") {
            assert!(self.services.remove(&machine).unwrap().signal("TERM"), "{service} did not stop cleanly");
        }
        match verb {
            "stop" => {}
            "reload" => {
                assert_eq!(setting("ExecReload="), "/bin/kill -HUP $MAINPID");
                self.hang_up(machine);
            }
            "start" | "restart" | "enable --now" => {
                let state = self.path(machine, "var/lib").join(setting("StateDirectory="));
                if fs::create_dir(&state).is_ok() {
                    chown(&state, Some(self.service_user), None).unwrap();
                }
                self.start(machine, setting("ExecStart="));
            }
            other => panic!("there is no stand-in for `systemctl {other}`"),
        }
    }

    fn start(&mut self, machine: Machine, line: &str) {
        let log = self.site.path(&format!("{}.log", machine.name()));
        let log = File::options().create(true).append(true).open(log).unwrap();
        // A node then also ends if this process dies.
        let flag = if machine == Machine::Gateway { "" } else { "--supervised" };
        let mut command = self.shell_of_service(machine, &format!("exec {line} {flag}"));
        let child = command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(log).spawn().unwrap();
        assert!(self.services.insert(machine, Running(child)).is_none(), "{machine:?} was running");
    }

    pub fn shell_of_service(&self, machine: Machine, script: &str) -> Command {
        let mut command = self.shell(machine, script);
        if self.is_root {
            command.uid(NOBODY).gid(NOBODY);
        }
        command
    }

    pub fn hang_up(&self, machine: Machine) {
        self.ok(machine, &format!("kill -HUP {}", self.services[&machine].0.id()));
    }

    pub fn kill(&mut self, machine: Machine) {
        self.services.remove(&machine).expect("it is running");
    }
}

pub fn printed(output: &Output) -> String {
    format!("{}{}", String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr))
}

fn blocks_of(page: &str) -> Vec<(String, String)> {
    let mut blocks = Vec::new();
    for section in page.split("\n## ").skip(1) {
        let heading = section.lines().next().unwrap();
        let texts = section.split("```sh\n").skip(1).map(|rest| rest.split_once("```").unwrap().0);
        blocks.extend(texts.map(|text| (heading.into(), text.into())));
    }
    blocks
}
