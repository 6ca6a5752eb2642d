//! `orderless election roll`.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context as _, Result, anyhow, bail, ensure};
use orderless_office::roll::{Field, Loaded, Question, Reading, Remark, Report, RollFile};
use orderless_sheet::numbers::Mark;

use super::{links, officer::Officer};
use crate::{
    context::Context,
    output::{counted, note, one_line, progress_bar, table},
    sheet::{MarkFlag, SheetFlags},
    text,
};

/// Past this many notices or bad rows, only the JSON lists them.
const LISTED: usize = 100;

#[derive(clap::Args)]
pub struct Load {
    #[command(flatten)]
    officer: Officer,
    /// A CSV file or an xlsx workbook, with a column of addresses or of voters' ids
    file: PathBuf,
    /// Write the file's voters and their links to this CSV file
    #[arg(long, value_name = "OUT")]
    links: Option<PathBuf>,
    /// Show how the file is read and what would be added, and change nothing
    #[arg(long)]
    preview: bool,
    /// Take voter, email, name, first_name, last_name, weight or language from this column, given by name or
    /// number; with FIELD= from none
    #[arg(long, value_name = "FIELD=COLUMN", value_parser = mapping)]
    column: Vec<(Field, String)>,
    /// Take the first row for a voter too
    #[arg(long)]
    no_header: bool,
    #[command(flatten)]
    sheet: SheetFlags,
    /// The decimal mark, if a weight such as 1.000 means one
    #[arg(long, value_name = "MARK")]
    decimal: Option<MarkFlag>,
}

fn mapping(word: &str) -> Result<(Field, String), String> {
    let (field, column) =
        word.split_once('=').ok_or("name a field and its column, as in email=Contact or email=3")?;
    Ok((field.parse()?, column.into()))
}

impl Load {
    pub async fn run(self, context: &Context) -> Result<()> {
        let file = self.read().with_context(|| format!("cannot load {}", self.file.display()))?;
        let opened = self.officer.open(context).await?;
        if self.preview {
            let report = opened.part.preview(file).await?;
            let text =
                format!("{}\n\n{}\nNothing was changed.", preview(&report), summary(&report, "Would add"));
            tell(context, &report, text)?;
            return check_rows(&report);
        }
        let public_url = opened.public_url()?;
        if let Some(out) = &self.links {
            links::check_target(out)?;
            ensure!(
                !is_same_file(out, &self.file),
                "the links would overwrite {}; name another file",
                out.display()
            );
        }
        let bar = progress_bar(0, "voters");
        let progress = |added: usize, all: usize| {
            bar.set_length(all as u64);
            bar.set_position(added as u64);
        };
        let Loaded { report, voters, failure } = opened.part.load(file, progress).await?;
        bar.finish_and_clear();
        tell(context, &report, format!("{}\n{}", summary(&report, "Added"), columns(&report)))?;
        if let Some(failure) = failure {
            let advice =
                "the roll is not complete; running the same command again gives nobody a second link";
            return Err(anyhow!(failure).context(advice));
        }
        if let Some(out) = &self.links {
            let links = opened.part.links(Some(voters), public_url).await?;
            links::save(out, &links, &links.csv())?;
            context.output.say(format_args!(
                "Wrote {} to {}",
                counted(links.held(), "link"),
                out.display()
            ))?;
        }
        check_rows(&report)
    }

    fn read(&self) -> Result<RollFile> {
        let mut columns = BTreeMap::new();
        for (field, column) in &self.column {
            ensure!(columns.insert(*field, column.clone()).is_none(), "--column gives {field} twice");
        }
        let decimal = self.decimal.map(Mark::from);
        let reading = Reading { sheet: self.sheet.options(), columns, decimal, is_headless: self.no_header };
        let file = RollFile::read(&text::read_bytes(&self.file)?, &reading).map_err(anyhow::Error::msg)?;
        match file.question() {
            Some(Question::Sheet(message)) => bail!("{message}, with --sheet"),
            Some(Question::Column(message)) => {
                bail!("{message}. Add --column email=COLUMN or --column voter=COLUMN")
            }
            None => Ok(file),
        }
    }
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    fs::canonicalize(one).is_ok_and(|one| fs::canonicalize(other).is_ok_and(|other| one == other))
}

fn check_rows(report: &Report) -> Result<()> {
    let failed = counted(report.failed, "row");
    ensure!(
        report.failed == 0,
        "{failed} failed; correct the file and load it again, which adds nobody twice"
    );
    Ok(())
}

fn tell(context: &Context, report: &Report, text: String) -> Result<()> {
    list(&report.notices, "note: ", &report.unit);
    list(&report.errors, "", &report.unit);
    context.output.report(serde_json::to_value(report)?, text)
}

fn list(remarks: &[Remark], prefix: &str, unit: &str) {
    for Remark { line, message, .. } in remarks.iter().take(LISTED) {
        let place = line.map(|line| format!("{unit} {line}: ")).unwrap_or_default();
        note(format_args!("{prefix}{place}{}", one_line(message)));
    }
    if remarks.len() > LISTED {
        note(format_args!("{prefix}and {} more; --json lists them all", remarks.len() - LISTED));
    }
}

fn summary(report: &Report, verb: &str) -> String {
    let mut text = format!("{verb} {} from {}", counted(report.added, "voter"), counted(report.rows, "row"));
    let others = [
        (report.earlier, "on the roll already"),
        (report.repeated, "repeated"),
        (report.struck, "struck earlier"),
        (report.failed, "failed"),
        (report.remaining, "to go"),
    ];
    for (count, what) in others.into_iter().filter(|(count, _)| *count > 0) {
        text += &format!(", {count} {what}");
    }
    text
}

/// Which column is taken for what.
fn columns(report: &Report) -> String {
    let layout = &report.layout;
    let sheet = layout.sheet.as_ref().map(|sheet| format!(" of the sheet {sheet:?}")).unwrap_or_default();
    let header = match layout.header_line {
        Some(line) => format!("The header is {} {line}{sheet}.", report.unit),
        None => format!("No {}{sheet} is taken for a header.", report.unit),
    };
    let rows = layout.columns.iter().map(|column| {
        let fields: Vec<&str> = column.fields.iter().map(|field| field.word()).collect();
        let taken = if fields.is_empty() { "left out".into() } else { fields.join(", ") };
        vec![format!("  column {}", column.number), column.header.clone(), taken]
    });
    format!("{header}\n{}", table(rows))
}

fn preview(report: &Report) -> String {
    let header = ["VOTER", "EMAIL", "NAME", "WEIGHT"].map(String::from).to_vec();
    let rows = report.first.iter().cloned().map(|person| {
        let weight = person.weight.unwrap_or(1).to_string();
        vec![person.voter, person.email.unwrap_or_default(), person.name.unwrap_or_default(), weight]
    });
    format!("{}\n\n{}", columns(report), table([header].into_iter().chain(rows)))
}
