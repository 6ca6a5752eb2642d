//! `orderless import`: one call for each row of a CSV file or an xlsx workbook.
//!
//! A row's way: `rows` reads it, `callers` finds its identity, `history` knows whether an earlier run has sent it,
//! `schedule` gives it its place, and `send` commits it, with the `journal` written first.

mod ballots;
mod callers;
mod header;
mod history;
mod ids;
mod journal;
mod market;
mod payees;
mod report;
mod rows;
mod schedule;
mod send;
mod values;

use std::{
    collections::{BTreeMap, HashMap},
    path::PathBuf,
};

use anyhow::{Context as _, Result, bail, ensure};
use orderless_client::{Argument, Arguments};
use orderless_ledger::{ClientId, Json, abi::FunctionKind};
use orderless_sheet::numbers::{Mark, Notation};

use self::{
    ballots::{Ballot, Progress},
    callers::Callers,
    header::{Parameter, Source, Wanted},
    history::{History, Intent, Origin, fingerprint},
    journal::{Journal, RowKey},
    report::Report,
    send::{Job, Sender},
    values::{Format, Values},
};
use crate::{
    arguments::ArgumentFlags,
    call::Target,
    context::{Context, Link, Patience},
    output::{counted, note, progress_bar},
    sheet::{MarkFlag, SheetFlags},
    signals::Stop,
};

/// Every row holds its own copy of the arguments that are the same for all.
const MAX_FIXED_BYTES: usize = 4 << 30;

#[derive(clap::Args)]
pub struct Import {
    #[command(flatten)]
    target: Target,
    /// A CSV file or an xlsx workbook. Its columns are arguments, and KEY=VALUE gives one for all rows
    file: PathBuf,
    #[command(flatten)]
    arguments: ArgumentFlags,
    #[command(flatten)]
    caller: CallerFlags,
    /// Enrol the clients that the wallet does not have
    #[arg(long, alias = "enrol")]
    enroll: bool,
    /// The organisation of the clients whose cell names none [default: as in the wallet, or the first here]
    #[arg(long)]
    org: Option<String>,
    /// Take an argument from this column, given by name or number
    #[arg(long, value_name = "ARGUMENT=COLUMN", value_parser = mapping)]
    column: Vec<(String, String)>,
    /// Leave out a column, given by name or number
    #[arg(long, value_name = "COLUMN")]
    ignore_column: Vec<String>,
    #[command(flatten)]
    sheet: SheetFlags,
    /// The decimal mark, if the file's numbers do not show it
    #[arg(long, value_name = "MARK")]
    decimal: Option<MarkFlag>,
    /// The time zone of a workbook's date cells: UTC, a name such as Europe/Berlin, or an offset such as +01:00
    #[arg(long, allow_hyphen_values = true, value_parser = values::zone)]
    zone: Option<String>,
    #[command(flatten)]
    intent: Intent,
    #[command(flatten)]
    patience: Patience,
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
struct CallerFlags {
    /// The client that sends all rows, as name or name@org
    #[arg(long = "as", value_name = "NAME")]
    name: Option<String>,
    /// The column that names each row's client, as name or name@org
    #[arg(long, value_name = "COLUMN")]
    as_column: Option<String>,
}

/// The arguments that are the same for every row, in order of name.
type Fixed<'a> = BTreeMap<&'a str, &'a str>;

/// A row that is fit to send.
struct Row {
    line: usize,
    key: RowKey,
    caller: ClientId,
    arguments: Json,
}

impl Import {
    pub async fn run(self, context: &Context) -> Result<()> {
        let words = self.arguments.words()?;
        let link = context.connect(self.patience.options())?;
        // Whose session carries a row depends on the ledger's access as it is now.
        link.client.refresh().await?;
        let schema = self.target.schema(&link.client, false).await?;
        let arguments = Arguments::of(&schema);
        let mut report = Report::default();
        let about_file = || format!("cannot import {}", self.file.display());
        let fixed = read_fixed(&words, &arguments).with_context(about_file)?;
        let (origin, rows) =
            self.read(context, &link, &arguments, &fixed, &mut report).with_context(about_file)?;
        let (journal, mut jobs, ballots) = self
            .plan(&link, schema.kind, &fixed, &origin, rows, &mut report)
            .await
            .with_context(about_file)?;
        payees::check(&link, &self.target, &arguments, &journal, &mut jobs, &mut report).await?;
        let voted = ballots::voted_before(&link, &self.target.ledger, &ballots).await?;
        let function = self.target.function.as_str();
        let saleroom = link.saleroom(&self.target.ledger);
        if let Some(saleroom) = &saleroom {
            market::arrange(saleroom, function, &mut jobs).await?;
            report.warnings = saleroom.privacy_warnings(function);
        }
        let progress = progress_bar(jobs.len(), "rows");
        let shares_session =
            link.client.network().current().may_audit(&self.target.ledger, link.session.client());
        let mut most_rows = if shares_session { schedule::ROUND_ROWS } else { schedule::PRIVATE_ROUND_ROWS };
        let is_listing = saleroom.is_some() && function == "list";
        let in_sequence = schema.kind == FunctionKind::Ordered
            && !is_listing
            && link.client.network().current().format > orderless_ledger::Format::FIRST
            && jobs.iter().any(|job| job.turn > 0);
        if in_sequence {
            send::arrange_in_sequence(&mut jobs, &journal);
            most_rows = most_rows.min(orderless_client::Client::IN_ORDER);
        }
        let rounds = schedule::rounds(jobs, most_rows, |job| (job.turn, job.arguments.as_str().len()));

        let mut stop = Stop::listen()?;
        let bidding = saleroom.filter(|_| function == "bid");
        let sender = Sender { target: &self.target, bidding, in_sequence, journal, progress: &progress };
        let sending = async {
            sender.send(&rounds, &mut report).await?;
            if let Some(saleroom) = &saleroom {
                let warning = market::await_keys(saleroom, &rounds, &report).await;
                report.warnings.extend(warning);
            }
            anyhow::Ok(())
        };
        let sent = tokio::select! {
            sent = sending => sent,
            () = stop.requested() => Err(anyhow::anyhow!("it was interrupted")),
        };
        progress.finish_and_clear();
        report.replacements = ballots::replacements(&ballots, &voted, &report.sent);
        report.warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
        report.notes().iter().for_each(note);
        report.complaints().iter().for_each(note);
        context.output.report(report.to_json(), report.summary())?;
        sent.context(
            "the import is not complete, and rows that are still to go may have counted already; \
             run the same command again, and no row will count twice",
        )?;
        let failed = counted(report.failed(), "row");
        ensure!(
            report.failed() == 0,
            "{failed} failed; correct the file and import it again, which skips the others and tries every failed row \
             anew, changed or not"
        );
        Ok(())
    }

    fn wanted<'a>(&'a self, arguments: &'a Arguments, fixed: &Fixed) -> Result<Wanted<'a>> {
        let mut sources: HashMap<&str, Source> = fixed.keys().map(|&key| (key, Source::Fixed)).collect();
        for (key, column) in &self.column {
            arguments.get(key).context("--column takes ARGUMENT=COLUMN")?;
            match sources.insert(key, Source::mapped(column)) {
                None => {}
                Some(Source::Fixed) => {
                    bail!("the argument {key:?} has both a value and a --column; drop one")
                }
                Some(_) => bail!("--column gives the argument {key:?} twice"),
            }
        }
        let parameters = arguments.iter().map(|argument| Parameter {
            name: &argument.name,
            is_required: argument.required,
            format: format_of(argument),
            source: sources.get(argument.name.as_str()).copied().unwrap_or(Source::OwnColumn),
        });
        Ok(Wanted {
            function: &self.target.function,
            caller: self.caller.as_column.as_deref(),
            parameters: parameters.collect(),
            ignored: &self.ignore_column,
        })
    }

    /// Reads the whole file before anything is sent. Bad rows go to the report.
    fn read(
        &self,
        context: &Context,
        link: &Link,
        arguments: &Arguments,
        fixed: &Fixed,
        report: &mut Report,
    ) -> Result<(Origin<'_>, Vec<Row>)> {
        let wanted = self.wanted(arguments, fixed)?;
        let sheet = self.sheet.read(&self.file)?;
        let table = sheet.table(|names| wanted.fit(names))?;
        let values =
            Values { notation: Notation::new(self.decimal.map(Mark::from)), zone: self.zone.as_deref() };
        let read = rows::read(&sheet, &table, &wanted, values)?;
        report.unit = sheet.unit();
        report.rows = read.len();
        let fixed_bytes: usize = fixed.values().map(|value| value.len()).sum();
        ensure!(
            fixed_bytes * read.len() <= MAX_FIXED_BYTES,
            "with the arguments for all rows, its calls pass the limit of {} GiB; split it",
            MAX_FIXED_BYTES >> 30
        );

        let network = link.client.network();
        let issuer = context.issuer(network.current(), self.org.as_deref())?;
        let callers =
            Callers::new(&link.home, network.current(), (&issuer, self.org.is_some()), self.enroll)?;
        let origin = Origin {
            file: &self.file,
            worksheet: table.worksheet.map(String::from),
            is_one_of_several: self.sheet.sheet.is_some(),
            caller: self.caller.name.as_deref().map(|name| callers.resolve(name)).transpose()?,
        };
        let mut rows = Vec::new();
        let mut equal_rows = HashMap::new();
        for (line, row) in read {
            let call = row.and_then(|row| {
                let mut pairs = fixed.clone();
                pairs.extend(row.arguments.iter().map(|(key, value)| (*key, value.as_str())));
                let json = arguments.read_pairs(pairs.clone()).map_err(|cause| cause.to_string())?;
                let caller = match &row.caller {
                    Some(cell) => callers.resolve(cell).map_err(|cause| cause.to_string())?,
                    None => origin.caller.clone().expect("there is --as where there is no --as-column"),
                };
                Ok((fingerprint(&(&caller, pairs)), caller, json))
            });
            match call {
                Ok((content, caller, arguments)) => {
                    let copy: u64 = *equal_rows.entry(content).and_modify(|copy| *copy += 1).or_default();
                    rows.push(Row { line, key: fingerprint(&(content, copy)), caller, arguments });
                }
                Err(cause) => report.fail(line, "bad_row", cause),
            }
        }
        for (line, warning) in callers.warnings(rows.iter().map(|row| (row.line, &row.caller)))? {
            note(format_args!("warning: {}: {warning}", sheet.place(line)));
        }
        Ok((origin, rows))
    }

    /// The rows that no run has seen committed, and all the ballots if the rows are votes.
    async fn plan(
        &self,
        link: &Link,
        kind: FunctionKind,
        fixed: &Fixed<'_>,
        origin: &Origin<'_>,
        rows: Vec<Row>,
        report: &mut Report,
    ) -> Result<(Journal, Vec<Job>, Vec<Ballot>)> {
        let Target { ledger, function } = &self.target;
        let target = fingerprint(&(link.client.network().id(), ledger, function, fixed));
        let keys: Vec<RowKey> = rows.iter().map(|row| row.key).collect();
        let ranks = schedule::ranks(rows.iter().map(|row| &row.caller));
        let callers: Vec<_> = rows.iter().map(|row| &row.caller).collect();
        let now = link.client.time(ledger).await?;
        let earliest = link.client.next_clock(ledger, &callers).await?;
        let history = History::open(link.home.dir())?;
        let journal = history.journal(target, origin, &keys, &self.intent)?;
        let start = history.reserve_clocks(
            now,
            earliest,
            schedule::CLOCK_STEP * ranks.iter().max().map_or(0, |most| most + 1),
        )?;
        drop(history);

        let known = |row: &Row| journal.rows().get(&row.key);
        let used: Vec<_> =
            rows.iter().map(|row| (&row.caller, known(row).map(|signed| signed.clock))).collect();
        let clocks = schedule::clocks(&used, &ranks, start);
        let is_open = |row: &Row| known(row).is_none_or(|signed| signed.call.is_some());
        let open = rows.iter().filter(|row| is_open(row));
        let identities = callers::identities(&link.home, open.map(|row| &row.caller).collect())?;
        let ballot = |row: &Row| {
            let begun = if is_open(row) { Progress::Signed } else { Progress::Committed };
            Ballot::new(row.line, &row.caller, &row.arguments, known(row).map_or(Progress::New, |_| begun))
        };
        let is_vote = ballots::is_vote(link, &self.target);
        let ballots = rows.iter().filter(|_| is_vote).filter_map(ballot).collect();
        let count = rows.len();
        let open = rows.into_iter().zip(ranks.into_iter().zip(clocks)).filter(|(row, _)| is_open(row));
        let job = |(Row { line, key, caller, arguments }, (rank, clock))| Job {
            line,
            key,
            caller: identities[&caller].clone(),
            arguments,
            turn: if kind == FunctionKind::Ordered { rank } else { 0 },
            clock,
            client: link.client.clone(),
        };
        let jobs: Vec<_> = open.map(job).collect();
        report.earlier = count - jobs.len();
        Ok((journal, jobs, ballots))
    }
}

fn mapping(word: &str) -> Result<(String, String), &'static str> {
    match word.split_once('=') {
        Some((key, column)) if !column.trim().is_empty() => Ok((key.into(), column.into())),
        _ => Err("name an argument and its column, as in amount=Paid or amount=3"),
    }
}

fn read_fixed<'a>(words: &'a [String], arguments: &Arguments) -> Result<Fixed<'a>> {
    let mut fixed = Fixed::new();
    for word in words {
        let (key, value) = word.split_once('=').with_context(|| format!("write {word:?} as KEY=VALUE"))?;
        ensure!(fixed.insert(key, value).is_none(), "the argument {key:?} is given twice");
        arguments.get(key)?.read(value)?;
    }
    Ok(fixed)
}

fn format_of(argument: &Argument) -> Format {
    match argument.format().or(argument.schema["type"].as_str()) {
        Some("decimal" | "integer") => Format::Number,
        Some("client") => Format::Client,
        Some("date-time") => Format::Time,
        _ => Format::Text,
    }
}
