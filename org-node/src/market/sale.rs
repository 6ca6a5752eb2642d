//! `orderless market list`: a whole sale from a spreadsheet.

use std::{collections::BTreeMap, path::PathBuf};

use anyhow::{Context as _, Result, anyhow, bail, ensure};
use orderless_saleroom::sale::{Field, Listed, Reading, Report, SaleFile, ShownLot, Zone};
use orderless_sheet::numbers::Mark;
use serde_json::{Value, json};

use super::ledger::LedgerFlag;
use crate::{
    context::{Context, Patience},
    output::{counted, note, one_line, outline, progress_bar, table},
    sheet::{MarkFlag, SheetFlags},
    text,
};

/// Of a wrong column, every row has the same fault.
const PRINTED_FAULTS: usize = 100;

#[derive(clap::Args)]
pub struct List {
    /// A header, and a row for each lot. Its columns are the arguments of the market's `list`
    file: PathBuf,
    /// A value for the lots whose own cell is empty or missing, such as currency=EUR
    #[arg(value_name = "FIELD=VALUE", value_parser = field_and_text)]
    defaults: Vec<(Field, String)>,
    /// The seller, as name or name@org
    #[arg(long = "as", value_name = "NAME")]
    seller: String,
    /// The sale's name
    #[arg(long, value_name = "NAME")]
    sale: Option<String>,
    /// Show how the file is read and what would be listed, and change nothing
    #[arg(long)]
    preview: bool,
    /// Put this before each lot's name, since no two lots of a market can have the same
    #[arg(long, value_name = "TEXT")]
    prefix: Option<String>,
    /// Close each lot that takes closes_at=TIME so much later than the one before it
    #[arg(long, value_name = "SECONDS")]
    stagger: Option<u32>,
    /// Take a field from this column, given by name or number, or with FIELD= from none
    #[arg(long, value_name = "FIELD=COLUMN", value_parser = field_and_text)]
    column: Vec<(Field, String)>,
    #[command(flatten)]
    sheet: SheetFlags,
    /// The decimal mark, if the file's numbers do not show it
    #[arg(long, value_name = "MARK")]
    decimal: Option<MarkFlag>,
    /// The time zone of times that name none, such as Europe/Berlin
    #[arg(long, allow_hyphen_values = true, value_parser = Zone::named)]
    zone: Option<Zone>,
    #[command(flatten)]
    ledger: LedgerFlag,
    #[command(flatten)]
    patience: Patience,
}

fn field_and_text(word: &str) -> Result<(Field, String), String> {
    let (field, text) =
        word.split_once('=').ok_or("write a field, an equals sign and its text, as in start=10")?;
    Ok((field.parse()?, text.into()))
}

impl List {
    pub async fn run(self, context: &Context) -> Result<()> {
        let (bytes, reading) = (text::read_bytes(&self.file)?, self.reading()?);
        let link = context.connect_as(Some(&self.seller), self.patience.options())?;
        let saleroom = self.ledger.saleroom(&link).await?;
        let file = SaleFile::read(&bytes, &reading, link.client.time(saleroom.ledger).await?.into());
        let file = file.map_err(|cause| anyhow!("cannot list {}: {cause}", self.file.display()))?;
        let Listed { report, failure } = if self.preview {
            Listed { report: saleroom.preview_sale(file).await?, failure: None }
        } else {
            let bar = progress_bar(0, "lots");
            let show = |listed: usize, new: usize| {
                bar.set_length(new as u64);
                bar.set_position(listed as u64);
            };
            saleroom.list_sale(file, show).await?
        };

        report.notices.iter().for_each(|notice| note(format_args!("note: {}", one_line(notice))));
        for fault in report.faults.iter().take(PRINTED_FAULTS) {
            note(one_line(&report.describe(fault)));
        }
        let text = if self.preview { preview(&report) } else { summary(&report) };
        context.output.report(json!(report), text)?;
        check_faults(&report)?;
        failure
            .map_or(Ok(()), Err)
            .context("the sale is not complete; run the same command again to list the rest")
    }

    fn reading(&self) -> Result<Reading> {
        let sale = self.sale.clone().map(|sale| (Field::Sale, sale));
        Ok(Reading {
            sheet: self.sheet.options(),
            columns: by_field(self.column.iter().cloned())?,
            defaults: by_field(self.defaults.iter().cloned().chain(sale))?,
            prefix: self.prefix.clone().unwrap_or_default(),
            stagger_seconds: self.stagger.unwrap_or(0),
            decimal: self.decimal.map(Mark::from),
            zone: self.zone.clone(),
        })
    }
}

fn by_field(pairs: impl Iterator<Item = (Field, String)>) -> Result<BTreeMap<Field, String>> {
    let mut texts = BTreeMap::new();
    for (field, text) in pairs {
        ensure!(texts.insert(field, text).is_none(), "{field} is given twice");
    }
    Ok(texts)
}

fn check_faults(report: &Report) -> Result<()> {
    let cure: String = match report.faults.first().map(|fault| (fault.line, fault.field)) {
        None => return Ok(()),
        Some((None, None)) => "name one with --sheet NAME".into(),
        Some((None, Some(field))) => format!("name it with --column {field}=COLUMN"),
        Some((Some(_), _)) if report.faults.len() > PRINTED_FAULTS => "--json gives them all".into(),
        Some((Some(_), _)) => "correct it and run the command again".into(),
    };
    bail!("the file has {}, so nothing was listed; {cure}", counted(report.faults.len(), "fault"))
}

fn summary(report: &Report) -> String {
    let mut text = format!("Listed {} of {}", report.listed, counted(report.new, "new lot"));
    if report.already_listed > 0 {
        text += &format!(", and skipped {} listed before", report.already_listed);
    }
    text
}

/// The lots as they were understood, with a column for each field that any of them has.
fn preview(report: &Report) -> String {
    let listings: Vec<Value> = report.lots.iter().map(|lot| json!(lot.listing)).collect();
    let is_used = |field: &Field| listings.iter().any(|listing| !listing[field.word()].is_null());
    let fields: Vec<Field> =
        Field::all().filter(|field| *field != Field::Description).filter(is_used).collect();
    let heading = [report.unit.clone()].into_iter().chain(fields.iter().map(Field::to_string)).collect();
    let row = |(ShownLot { line, already_listed, .. }, listing): (&ShownLot, &Value)| {
        let cells = fields.iter().map(|field| match &listing[field.word()] {
            Value::Null => String::new(),
            steps @ Value::Array(_) => steps.to_string(),
            value => outline(value),
        });
        let remark = already_listed.then(|| "(listed before)".into());
        [line.to_string()].into_iter().chain(cells).chain(remark).collect()
    };
    let lots = table([heading].into_iter().chain(report.lots.iter().zip(&listings).map(row)));
    let columns = report.columns.iter().filter(|column| !column.fields.is_empty());
    let columns = columns.map(|column| format!("{:?} is {}", column.header, outline(&json!(column.fields))));
    format!(
        "{lots}\n\nColumns: {}\nThe file has {}, and {} listed before. This preview has changed nothing.",
        columns.collect::<Vec<_>>().join("; "),
        counted(report.new, "new lot"),
        report.already_listed
    )
}
