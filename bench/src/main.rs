//! `orderless-bench`: a coordinator that starts nodes and workers as agents, loads them, checks and reports.
//!
//! Read `run` for one measurement, `agent` and `load` for the processes that it drives, and `scenario`,
//! `targets`, `market` and `report` for many measurements together. `chaos` tests for correctness under faults.

mod agent;
mod ask;
mod baseline;
mod bidding;
mod chaos;
mod estimate;
mod etcd;
mod failure;
mod floor;
mod front;
mod gateway;
mod hosts;
mod http;
mod load;
mod market;
mod measurement;
mod nuisance;
mod paced;
mod progress;
mod report;
mod run;
mod scenario;
mod settings;
mod signals;
mod source;
mod streams;
mod synthetic;
mod targets;
mod threads;
mod workload;

use std::{
    io::Write,
    path::{Path, PathBuf},
    process::ExitCode,
};

use agent::Launcher;
use anyhow::{Result, anyhow, ensure};
use clap::{Parser, Subcommand};
use hosts::Hosts;
use progress::{Progress, plain};
use report::{Machine, PAGE_FILE, Results, Table, Topic};
use run::Bench;
use scenario::{BUILT_IN, Scenario};
use serde::Serialize;
use settings::Settings;
use signals::interrupted;
use source::Source;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// What a shell reports for a command ended by Ctrl-C.
const INTERRUPTED: u8 = 130;
const DEFAULT_OUT: &str = "bench-results";

/// Measures Orderless: starts a network, loads it, checks that it converged, and reports.
#[derive(Parser)]
#[command(version, next_help_heading = "Where and how")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON value on standard output, and nothing else
    #[arg(long, global = true)]
    json: bool,
    /// Run nodes and workers over ssh, on the hosts of this file
    #[arg(long, global = true, value_name = "FILE")]
    hosts: Option<PathBuf>,
    /// Drive the running network of --dir instead of starting one; what is committed stays there for good
    #[arg(long, global = true)]
    running: bool,
    /// The folder of that network
    #[arg(long, global = true, env = "ORDERLESS_DIR", default_value = ".orderless")]
    dir: PathBuf,
    /// Keep the stores of this machine's nodes under this folder [default: the temporary folder]
    #[arg(long, global = true, value_name = "FOLDER")]
    scratch: Option<PathBuf>,
    /// Show the nodes' warnings
    #[arg(long, global = true)]
    verbose: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Measure one load, once
    Run(Box<Settings>),
    /// Run scenarios, and write a report with plots
    Scenario {
        /// Files, or names of built-in scenarios [default: all of those]
        scenarios: Vec<String>,
        /// Use each scenario's short profile for two cores
        #[arg(long)]
        quick: bool,
        /// Only check the files, and list the runs that they ask for
        #[arg(long)]
        list: bool,
        /// The folder for the results; those that it has are kept
        #[arg(long, value_name = "FOLDER", default_value = DEFAULT_OUT)]
        out: PathBuf,
    },
    /// Measure the project's performance targets, and write a report
    Targets {
        #[command(flatten)]
        options: targets::Options,
        /// The folder for the results; those that it has are kept
        #[arg(long, value_name = "FOLDER", default_value = DEFAULT_OUT)]
        out: PathBuf,
    },
    /// Measure the market: bids on a hot lot, reading its price, and many lots with one deadline
    Market(market::Options),
    /// Kill, pause and partition real nodes under load, and check that nothing acknowledged is lost
    Chaos(chaos::Options),
    /// Write the report and plots again from a folder's results.json
    Report {
        /// The folder of the results
        #[arg(default_value = DEFAULT_OUT)]
        folder: PathBuf,
    },
    /// What the coordinator starts for each node and worker
    #[command(hide = true)]
    Agent {
        #[arg(long)]
        resume: Option<PathBuf>,
    },
    /// What `chaos` starts for each node
    #[command(hide = true)]
    Node {
        #[arg(long)]
        config: PathBuf,
    },
}

fn main() -> ExitCode {
    // A node has threads of its own for signatures and the store, and runs best on a runtime with one.
    let mut builder = tokio::runtime::Builder::new_current_thread();
    let runtime = builder.enable_all().thread_name(threads::RUNTIME_POOL).build();
    let ended = runtime.expect("a runtime can be started").block_on(coordinate(Arguments::parse()));
    ended.unwrap_or_else(|error| {
        eprintln!("error: {}", plain(&format!("{error:#}")));
        ExitCode::FAILURE
    })
}

async fn coordinate(arguments: Arguments) -> Result<ExitCode> {
    if let Command::Agent { resume } = arguments.command {
        return agent::serve(arguments.scratch, resume).await.map(|()| ExitCode::SUCCESS);
    }
    if let Command::Node { config } = &arguments.command {
        return chaos::serve_node(config).await.map(|()| ExitCode::SUCCESS);
    }
    let hosts = arguments.hosts.as_deref().map(|path| Hosts::parse(&Source::read(path)?)).transpose()?;
    let bench = Bench {
        launcher: Launcher::new(hosts.unwrap_or_default(), arguments.scratch.clone(), arguments.verbose),
        running: arguments.running.then(|| arguments.dir.clone()),
        progress: Progress::default(),
    };
    let ended = tokio::select! {
        () = interrupted() => Ok(ExitCode::from(INTERRUPTED)),
        ended = arguments.obey(&bench) => ended.map(|()| ExitCode::SUCCESS),
    };
    bench.progress.show("cleaning up");
    bench.launcher.finish().await;
    bench.progress.clear();
    ended
}

impl Arguments {
    async fn obey(&self, bench: &Bench) -> Result<()> {
        let machine = || {
            let machine = Machine::this(&self.scratch.clone().unwrap_or_else(std::env::temp_dir));
            machine.warning().inspect(|warning| bench.progress.note(warning));
            machine
        };
        match &self.command {
            Command::Run(settings) => {
                settings.check().map_err(|bad| anyhow!("--{} {}", bad.key, bad.cause))?;
                machine();
                let measurement = bench.measure(settings).await?.measurement();
                self.print(&measurement, &measurement.to_string())?;
                ensure!(measurement.converged, "the check failed: {}", measurement.problems.join("; "));
            }
            Command::Scenario { scenarios, quick, list, out } => {
                let all = BUILT_IN.iter().map(|(name, _)| *name).filter(|_| scenarios.is_empty());
                let names = scenarios.iter().map(String::as_str).chain(all);
                let scenarios = names.map(|name| Scenario::find(name, *quick)).collect::<Result<Vec<_>>>()?;
                if *list {
                    let hosts = &bench.launcher.hosts;
                    let text = scenarios.iter().map(Scenario::to_string);
                    let value = serde_json::json!({"hosts": hosts, "scenarios": scenarios});
                    return self.print(&value, &String::from_iter(text));
                }
                let mut results = Results::open(out, machine())?;
                let mut is_complete = true;
                for scenario in scenarios {
                    // One that fails does not cost the hours of the others.
                    let study = scenario.run(bench).await;
                    is_complete &= study.as_ref().is_ok_and(|study| study.converged());
                    match study {
                        Ok(study) => results.add_study(study),
                        Err(error) => bench.progress.note(&format!("{error:#}")),
                    }
                    bench.launcher.finish().await;
                    report::write(&results, out)?;
                }
                self.print(&results, &written(out))?;
                ensure!(
                    is_complete,
                    "a run broke off or failed its check, and has no figures; see above for why"
                );
            }
            Command::Targets { options, out } => {
                ensure!(!self.running, "the targets need networks of their own; leave out --running");
                let mut results = Results::open(out, machine())?;
                let all_measured = targets::measure(bench, options, &mut results, out).await?;
                self.print(&results, &(written(out) + &report::tables_text(&results)))?;
                ensure!(all_measured, "a step failed; the table says why");
            }
            Command::Market(options) => {
                ensure!(!self.running, "the market is measured on networks of its own; leave out --running");
                let mut results = Results::new(machine());
                results.steps = market::measure(bench, options).await;
                self.print(&results, &Table::of_steps(&results, Topic::Market).text())?;
                let all_measured = results.steps.iter().all(|step| step.error.is_none());
                ensure!(all_measured, "a step failed; the table says why");
            }
            Command::Chaos(options) => {
                let is_own = !self.running && self.hosts.is_none();
                ensure!(
                    is_own,
                    "chaos harms only a network of its own on this machine; leave out --running and --hosts"
                );
                let scratch = self.scratch.clone().unwrap_or_else(std::env::temp_dir);
                let outcome = chaos::run(options, &scratch, &bench.progress).await?;
                self.print(&outcome, &outcome.to_string())?;
                ensure!(outcome.valid, "the check failed: {}", outcome.problems.join("; "));
            }
            Command::Report { folder } => {
                let results = Results::read(folder)?;
                report::write(&results, folder)?;
                self.print(&results, &written(folder))?;
            }
            Command::Agent { .. } | Command::Node { .. } => unreachable!("these coordinate nothing"),
        }
        Ok(())
    }

    fn print(&self, value: &impl Serialize, text: &str) -> Result<()> {
        let text = if self.json { serde_json::to_string(value)? + "\n" } else { plain(text) };
        Ok(std::io::stdout().write_all(text.as_bytes())?)
    }
}

fn written(folder: &Path) -> String {
    format!("The report is {}.\n", folder.join(PAGE_FILE).display())
}
