//! The `orderless` command. `command` lists what it does; each group of commands has a module.

mod access;
mod admin;
mod arguments;
mod call;
mod certificates;
mod checkpoint;
mod clocks;
mod command;
mod consortium;
mod context;
mod contract;
mod contract_log;
mod count;
mod demo;
mod dev;
mod election;
mod formats;
mod gateway;
mod host;
mod identity;
mod import;
mod init;
mod logging;
mod market;
mod mirror;
mod names;
mod node;
mod order;
mod output;
mod processes;
mod prune;
mod readiness;
mod receipt;
mod restore;
mod shares;
mod sheet;
mod signals;
mod status;
mod text;
mod trustees;
mod wallet;

use std::process::ExitCode;

use clap::Parser;
use serde_json::json;

use crate::{
    command::{Arguments, Command},
    context::Context,
    output::Output,
};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let Arguments { dir, json, command } =
        Arguments::try_parse().unwrap_or_else(|error| refuse_usage(&error));
    let context = Context { dir, output: Output::new(json) };
    match run(command, &context) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            context.output.fail(&error);
            ExitCode::FAILURE
        }
    }
}

/// Also ends `--help` and `--version`, which clap reports as errors that go to standard output.
fn refuse_usage(error: &clap::Error) -> ! {
    if error.use_stderr() && std::env::args_os().any(|word| word == "--json") {
        let message = error.to_string();
        let value = json!({"error": {"code": "usage", "message": message.trim_end()}});
        Output::new(true).report(value, "").ok();
    }
    error.exit()
}

fn run(command: Command, context: &Context) -> anyhow::Result<()> {
    // A node has threads of its own for signatures and storage; more for its sockets would only add wake-ups.
    let mut builder = match command {
        Command::Node(_) => tokio::runtime::Builder::new_current_thread(),
        _ => tokio::runtime::Builder::new_multi_thread(),
    };
    let runtime = builder.enable_all().build()?;
    let result = runtime.block_on(command.run(context));
    runtime.shutdown_background();
    result
}
