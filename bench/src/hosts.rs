//! Where agents run: on this machine, or on the hosts of a file, through the system's `ssh`.

use std::{path::Path, process::Command};

use anyhow::Result;
use serde::{Deserialize, Serialize};
use toml::Spanned;

use crate::source::Source;

/// Never ask for a password, and give a dead connection up within half a minute.
const SSH_DEFAULTS: [&str; 7] =
    ["-T", "-o", "BatchMode=yes", "-o", "ConnectTimeout=15", "-o", "ServerAliveInterval=10"];

/// With no hosts, everything runs here.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Hosts {
    /// Where `orderless-bench` is on the hosts, unless it is on their `PATH`.
    program: Option<String>,
    ssh_options: Vec<String>,
    /// Servers take ports from here up. Without it they take any that are free.
    first_port: Option<u16>,
    nodes: Vec<Spanned<Host>>,
    workers: Vec<Spanned<Host>>,
}

/// The default is this machine.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Host {
    /// The destination for `ssh`.
    pub ssh: Option<String>,
    /// The name or IP address at which others reach it, if it is not the destination's.
    address: Option<String>,
    /// The address to listen on, if that is another still, as behind NAT.
    bind: Option<String>,
    /// The folder under which it keeps its stores.
    scratch: Option<String>,
}

impl Host {
    fn address(&self) -> &str {
        let destination = self.ssh.as_deref().and_then(|destination| destination.rsplit('@').next());
        self.address.as_deref().or(destination).unwrap_or("127.0.0.1")
    }

    pub fn bind(&self) -> &str {
        self.bind.as_deref().unwrap_or(self.address())
    }

    pub fn endpoint(&self, port: u16) -> String {
        match self.address() {
            address if address.contains(':') => format!("[{address}]:{port}"),
            address => format!("{address}:{port}"),
        }
    }
}

impl Hosts {
    pub fn parse(source: &Source) -> Result<Self> {
        let hosts: Self = source.parse()?;
        if hosts.nodes.is_empty() && hosts.workers.is_empty() {
            return Err(source.error(0, "there is no host; add a [[nodes]] or [[workers]] table"));
        }
        for host in hosts.nodes.iter().chain(&hosts.workers) {
            let is_word = |name: &String| {
                !name.is_empty() && !name.starts_with('-') && !name.contains(char::is_whitespace)
            };
            let Host { ssh, address, bind, .. } = host.get_ref();
            if let Some(name) = [ssh, address, bind].into_iter().flatten().find(|name| !is_word(name)) {
                let cause = format!("{name:?} is not a host; options for ssh go in ssh-options");
                return Err(source.error(host.span().start, &cause));
            }
        }
        let is_spread = hosts.nodes.iter().chain(&hosts.workers).any(|host| host.get_ref().ssh.is_some());
        let is_nameless =
            |host: &&Spanned<Host>| host.get_ref().ssh.is_none() && host.get_ref().address.is_none();
        if let Some(host) = hosts.nodes.iter().find(is_nameless).filter(|_| is_spread) {
            let cause =
                "other hosts cannot reach this node; give it `ssh`, or `address` if it is this machine";
            return Err(source.error(host.span().start, cause));
        }
        Ok(hosts)
    }

    /// Organisations are dealt to the hosts in turn.
    pub fn node(&self, index: usize) -> Host {
        deal(&self.nodes, index)
    }

    pub fn worker(&self, index: usize) -> Host {
        deal(&self.workers, index)
    }

    pub fn worker_count(&self) -> usize {
        self.workers.len().max(1)
    }

    pub fn has_nodes(&self) -> bool {
        !self.nodes.is_empty()
    }

    /// Whether a worker runs on another machine, from which this one's loopback is out of reach.
    pub fn has_remote_workers(&self) -> bool {
        self.workers.iter().any(|host| host.get_ref().ssh.is_some())
    }

    /// The port for the server with this number, or 0 for any.
    pub fn port(&self, server: usize) -> u16 {
        self.first_port.map_or(0, |first| first.saturating_add(server as u16))
    }

    pub fn agent_command(&self, host: &Host, scratch: Option<&Path>) -> Result<Command> {
        let Some(destination) = &host.ssh else {
            let mut command = Command::new(std::env::current_exe()?);
            command.arg("agent");
            if let Some(scratch) = host.scratch.as_deref().map(Path::new).or(scratch) {
                command.arg("--scratch").arg(scratch);
            }
            return Ok(command);
        };
        let mut line = format!("exec {} agent", quoted(self.program.as_deref().unwrap_or("orderless-bench")));
        if let Some(scratch) = &host.scratch {
            line += &format!(" --scratch {}", quoted(scratch));
        }
        // The first value of an option wins, so the file's come first.
        let mut command = Command::new("ssh");
        command.args(&self.ssh_options).args(SSH_DEFAULTS).args(["--", destination, &line]);
        Ok(command)
    }
}

fn deal(hosts: &[Spanned<Host>], index: usize) -> Host {
    hosts.get(index % hosts.len().max(1)).map(|host| host.get_ref().clone()).unwrap_or_default()
}

/// One word for the remote shell.
fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_stays_one_word_for_the_remote_shell() {
        let text = "program = \"/opt/it's $HOME/bench\"\n[[nodes]]\nssh = \"me@host.invalid\"\n";
        let hosts = Hosts::parse(&Source::new("hosts.toml", text)).unwrap();
        let command = hosts.agent_command(&hosts.node(3), None).unwrap();
        assert_eq!(command.get_args().last().unwrap(), r"exec '/opt/it'\''s $HOME/bench' agent");
        assert_eq!(hosts.node(0).endpoint(7), "host.invalid:7");
    }

    #[test]
    fn a_node_that_other_hosts_could_not_reach_is_refused_by_line() {
        let text = "[[nodes]]\nssh = \"host.invalid\"\n[[nodes]]\nscratch = \"/var/tmp\"\n";
        let error = Hosts::parse(&Source::new("hosts.toml", text)).unwrap_err().to_string();
        assert!(error.starts_with("hosts.toml, line 3: other hosts cannot reach this node"), "{error}");
    }

    #[test]
    fn an_option_in_place_of_a_host_is_refused_by_line() {
        let text = "first-port = 7100\n\n[[workers]]\nssh = \"-p 22 host.invalid\"\n";
        let error = Hosts::parse(&Source::new("hosts.toml", text)).unwrap_err().to_string();
        assert!(error.starts_with("hosts.toml, line 3: \"-p 22 host.invalid\" is not a host"), "{error}");
    }
}
