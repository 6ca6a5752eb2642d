//! Scenario files: settings, one variable to sweep, one to draw a line for each value of, and a quick profile.

use std::{collections::BTreeMap, fmt, num::NonZeroU32, path::Path};

use anyhow::{Result, bail};
use serde::{Deserialize, Serialize};
use toml::{Spanned, Table, Value};

use crate::{
    measurement::figure,
    report::{Plot, Point, Study},
    run::Bench,
    settings::Settings,
    source::Source,
};

/// The paper runs each experiment at least three times.
const REPETITIONS: u32 = 3;

macro_rules! built_in {
    ($($name:literal),* $(,)?) => {
        /// The files of `scenarios/`, by name.
        pub const BUILT_IN: &[(&str, &str)] = &[$(($name, include_str!(concat!("../scenarios/", $name, ".toml")))),*];
    };
}

built_in![
    "rate",
    "orgs",
    "operations",
    "objects",
    "policy",
    "crdt",
    "reads",
    "gossip",
    "byzantine",
    "scaling",
    "faults-unretried",
    "faults",
    "faults-avoided",
    "voting",
    "auction",
    "mixed",
];

type Values = BTreeMap<Spanned<String>, Value>;
type Lists = BTreeMap<Spanned<String>, Vec<Value>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    title: String,
    #[serde(default)]
    plot: Plot,
    repetitions: Option<NonZeroU32>,
    #[serde(default)]
    settings: Values,
    sweep: Option<Lists>,
    series: Option<Lists>,
    #[serde(default)]
    quick: Quick,
}

/// Its settings are laid over the file's, and its lists replace the file's.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Quick {
    repetitions: Option<NonZeroU32>,
    settings: Values,
    sweep: Option<Lists>,
    series: Option<Lists>,
}

/// A setting as the file has it.
type Given = (Spanned<String>, Value);

#[derive(Serialize)]
pub struct Scenario {
    /// With nothing measured yet.
    study: Study,
    /// Each point's series, value and settings.
    planned: Vec<(String, String, Settings)>,
    repetitions: u32,
}

impl Scenario {
    /// Takes the name of a built-in scenario, or else a file's path.
    pub fn find(name: &str, quick: bool) -> Result<Self> {
        let path = Path::new(name);
        let source = match BUILT_IN.iter().find(|(known, _)| *known == name) {
            Some((_, text)) => Source::new(name, text),
            None if path.exists() || path.extension().is_some() => Source::read(path)?,
            None => {
                let names: Vec<_> = BUILT_IN.iter().map(|(name, _)| *name).collect();
                bail!("{name:?} is neither a file nor a built-in scenario; those are {}", names.join(", "))
            }
        };
        Self::parse(&path.file_stem().unwrap_or_default().to_string_lossy(), &source, quick)
    }

    /// Both profiles are checked in full, so that a mistake shows before the first run and not after an hour.
    fn parse(name: &str, source: &Source, use_quick: bool) -> Result<Self> {
        let File { title, plot, repetitions, settings, sweep, series, quick } = source.parse()?;
        let profile = |given: Vec<&Values>, lists: [Option<&Lists>; 2], repetitions| {
            let given = given.into_iter().flatten().map(|(key, value)| (key.clone(), value.clone()));
            let given: Vec<Given> = given.collect();
            let sweep = choices(source, lists[0])?;
            let series = choices(source, lists[1])?;
            let mut planned = Vec::new();
            for line in &series {
                for point in &sweep {
                    let settings = resolve(source, given.iter().chain(line).chain(point))?;
                    planned.push((line_label(line, &settings), label(point), settings));
                }
            }
            let variable = sweep[0].as_ref().map(|(key, _)| key.get_ref().clone()).unwrap_or_default();
            let study = Study { name: name.into(), title: title.clone(), plot, variable, points: Vec::new() };
            anyhow::Ok(Self { study, planned, repetitions })
        };
        let repetitions = repetitions.map_or(REPETITIONS, NonZeroU32::get);
        let full = profile(vec![&settings], [sweep.as_ref(), series.as_ref()], repetitions)?;
        let lists = [quick.sweep.as_ref().or(sweep.as_ref()), quick.series.as_ref().or(series.as_ref())];
        let quick =
            profile(vec![&settings, &quick.settings], lists, quick.repetitions.map_or(1, NonZeroU32::get))?;
        Ok(if use_quick { quick } else { full })
    }

    /// Each repetition of each point starts from an empty network.
    pub async fn run(self, bench: &Bench) -> Result<Study> {
        let Self { mut study, planned, repetitions } = self;
        for (series, value, settings) in planned {
            let heading = [study.name.as_str(), &series, &value];
            bench
                .progress
                .begin(&heading.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", "));
            let mut merged = bench.measure(&settings).await?;
            let mut repeated = vec![merged.measurement()];
            for _ in 1..repetitions {
                let sample = bench.measure(&settings).await?;
                repeated.push(sample.measurement());
                merged.add(sample);
            }
            let measurement = merged.measurement();
            bench.progress.note(&measurement.headline());
            let repetition_tps =
                repeated.iter().map(|one| one.speed.as_ref().map(|speed| speed.tps)).collect();
            study.points.push(Point { series, value, settings, repetition_tps, measurement });
        }
        Ok(study)
    }
}

impl fmt::Display for Scenario {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { study: Study { name, title, .. }, planned, repetitions } = self;
        let seconds: f64 = planned.iter().map(|(.., settings)| settings.seconds + settings.warm_up).sum();
        let runs = planned.len() * *repetitions as usize;
        let seconds = seconds * f64::from(*repetitions);
        writeln!(out, "{name:16}{runs:4} runs{:>8} s of load  {title}", figure(seconds))
    }
}

/// The values that a `[sweep]` or `[series]` table lists. Without the table there is one choice, of nothing.
fn choices(source: &Source, lists: Option<&Lists>) -> Result<Vec<Option<Given>>> {
    let mut lists: Vec<_> = lists.into_iter().flatten().collect();
    lists.sort_by_key(|(key, _)| key.span().start);
    match lists.as_slice() {
        [] => Ok(vec![None]),
        [(key, values)] if values.is_empty() => Err(source.error(key.span().start, "the list has no values")),
        [(key, values)] => Ok(values.iter().map(|value| Some(((*key).clone(), value.clone()))).collect()),
        [_, (key, _), ..] => Err(source
            .error(key.span().start, "[sweep] and [series] each vary one setting, and this is a second")),
    }
}

/// Later values replace earlier ones.
fn resolve<'a>(source: &Source, given: impl Iterator<Item = &'a Given>) -> Result<Settings> {
    let mut table = Table::new();
    let mut offsets = BTreeMap::new();
    let mut settings = Settings::default();
    for (key, value) in given {
        table.insert(key.get_ref().clone(), value.clone());
        offsets.insert(key.get_ref().as_str(), key.span().start);
        let parsed = table.clone().try_into();
        settings =
            parsed.map_err(|cause: toml::de::Error| source.error(key.span().start, cause.message()))?;
    }
    settings.check().map_err(|bad| {
        let offset = offsets.get(bad.key).or(offsets.values().min());
        source.error(offset.copied().unwrap_or(0), &format!("{} {}", bad.key, bad.cause))
    })?;
    Ok(settings)
}

fn label(choice: &Option<Given>) -> String {
    match choice {
        None => String::new(),
        Some((_, Value::String(text))) => text.clone(),
        Some((_, value)) => value.to_string(),
    }
}

fn line_label(choice: &Option<Given>, settings: &Settings) -> String {
    match choice {
        Some((key, _)) if key.get_ref() == "system" => settings.system.label().into(),
        Some((key, value)) if !value.is_str() => format!("{} = {value}", key.get_ref()),
        _ => label(choice),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str, quick: bool) -> Result<Scenario> {
        Scenario::parse("test", &Source::new("test.toml", &format!("title = \"Test\"\n{text}")), quick)
    }

    #[test]
    fn every_built_in_scenario_has_a_quick_profile_of_under_a_minute() {
        for (name, _) in BUILT_IN {
            let Scenario { planned, repetitions, .. } = Scenario::find(name, true).unwrap();
            let seconds: f64 = planned.iter().map(|(.., settings)| settings.seconds + settings.warm_up).sum();
            assert!(seconds * f64::from(repetitions) < 60.0, "{name} takes {seconds} s");
        }
    }

    #[test]
    fn the_quick_profile_is_laid_over_the_full_one() {
        let text = "[settings]\norgs = 16\nreads = 50\n[sweep]\nrate = [1, 2]\n[quick]\nsettings.orgs = 8\nsweep.rate = [3]";
        let points = |quick| -> Vec<_> {
            let planned = parse(text, quick).unwrap().planned;
            planned.into_iter().map(|(.., it)| (it.orgs, it.reads, it.rate)).collect()
        };
        assert_eq!(points(false), [(16, 50.0, Some(1.0)), (16, 50.0, Some(2.0))]);
        assert_eq!(points(true), [(8, 50.0, Some(3.0))]);
    }

    #[test]
    fn a_mistake_gets_its_line_and_cause() {
        for (text, expected) in [
            ("[settings]\norgs = 4\norg = 5", "line 4: unknown field `org`"),
            ("[settings]\n\nworkload = \"votes\"", "line 4: unknown variant `votes`"),
            ("[settings]\nrate = \"fast\"", "line 3: invalid type: string \"fast\""),
            ("[settings]\nquorum = 4\n[sweep]\norgs = [8, 3]", "line 3: quorum must be from 1 to 3, not 4"),
            ("[quick.settings]\nseconds = nan", "line 3: seconds must be from"),
            ("[sweep]\nrate = []", "line 3: the list has no values"),
            ("[sweep]\nrate = [1]\norgs = [4]", "line 4: [sweep] and [series] each vary one setting"),
            ("repetitions = 0", "line 2: invalid value"),
            ("[settings\n", "line 2: "),
        ] {
            let error = parse(text, false).err().unwrap().to_string();
            assert!(error.starts_with(&format!("test.toml, {expected}")), "{error}");
        }
    }
}
