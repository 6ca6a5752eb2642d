//! Chooses the plots for each study, after those of the OrderlessChain paper.

use super::{
    Plot, Point, Results, RuleResult, Study, Table, Topic,
    chart::{Chart, Line, Stroke},
};
use crate::{
    measurement::{Moment, Speed, Summary, figure},
    settings::{Settings, System},
};

const RULES: &str = "rules";
const THROUGHPUT: &str = "Throughput, calls a second";

pub struct Section {
    pub name: String,
    pub title: String,
    pub caption: String,
    pub charts: Vec<Chart>,
    pub table: Table,
}

impl Section {
    pub fn plot_file(&self) -> Option<String> {
        let name = self.name.replace(|character: char| !character.is_alphanumeric(), "-");
        (!self.charts.is_empty()).then(|| format!("{name}.svg"))
    }
}

/// The tables of `targets` that have rows. The details come first, so that a terminal ends with the main targets.
pub fn targets(results: &Results) -> Vec<Section> {
    let section = |name: &str, title: &str, caption: &str, table| Section {
        name: name.into(),
        title: title.into(),
        caption: caption.into(),
        charts: Vec::new(),
        table,
    };
    let calls = "Four organisations, 2 of 4 and 1,000 clients, unless a row says otherwise or is of a --quick trial. \
                 Every signature is checked and every commit synced. Brackets give the range of the runs.";
    let goals = "Where several figures count for a row, it has the worst of them.";
    let mut sections = vec![
        section("targets", "Every step", calls, Table::of_steps(results, Topic::Calls)),
        section(RULES, "Ordering rules", "On a simulated stream.", Table::of_rules(&results.rules)),
        section("goals", "The main targets", goals, Table::of_goals(results)),
        section(
            "market",
            "The market",
            "Four organisations, 2 of 4.",
            Table::of_steps(results, Topic::Market),
        ),
        section(
            "elections",
            "Elections",
            "One run of each, on four nodes.",
            Table::of_steps(results, Topic::Elections),
        ),
    ];
    sections.retain(|section| !results.steps.is_empty() && !section.table.is_empty());
    sections
}

pub fn sections(results: &Results) -> Vec<Section> {
    let studies = results.studies.iter().filter(|study| !study.points.is_empty()).map(|study| Section {
        name: study.name.clone(),
        title: study.title.clone(),
        caption: caption(study),
        charts: match study.plot {
            Plot::Sweep => sweep(study),
            Plot::LatencyByThroughput => vec![latency_by_throughput(study)],
            Plot::Timeline => timeline(study),
        },
        table: Table::of_study(study),
    });
    let rules = (!results.rules.is_empty()).then(|| rules(&results.rules));
    // The rules' table comes with its plots here.
    let targets = targets(results).into_iter().filter(|section| section.name != RULES);
    targets.chain(studies).chain(rules).collect()
}

/// The settings that all points share and that are not the defaults, as a scenario file would have them.
fn caption(study: &Study) -> String {
    let fields = |settings: &Settings| serde_json::to_value(settings).expect("settings have only text keys");
    let all: Vec<_> = study.points.iter().map(|point| fields(&point.settings)).collect();
    let defaults = fields(&Settings::default());
    let shared = all[0].as_object().into_iter().flatten().filter(|(key, value)| {
        let is_notable = defaults[key] != **value || ["workload", "orgs", "seconds"].contains(&key.as_str());
        is_notable && all.iter().all(|other| other[key] == **value)
    });
    let shared = shared.map(|(key, value)| match value.as_f64() {
        Some(number) => format!("{key} = {number}"),
        None => format!("{key} = {}", value.to_string().trim_matches('"')),
    });
    let repetitions = study.points[0].repetition_tps.len();
    let mut caption = format!("{}, repetitions = {repetitions}.", shared.collect::<Vec<_>>().join(", "));
    if study.points.iter().any(|point| point.settings.system.is_model()) {
        caption += " The models stand for the designs of Fabric and FabricCRDT, and are not those products.";
    }
    if study.points.iter().any(|point| point.settings.system == System::Etcd) {
        caption += " etcd has three members and signs nothing.";
    }
    caption
}

fn axis_label(variable: &str) -> &str {
    match variable {
        "rate" => "Arrival rate, calls a second",
        "orgs" => "Organisations",
        "operations" => "Operations per object",
        "objects" => "Objects per call",
        "quorum" => "Endorsements required",
        "crdt" => "CRDT type",
        "reads" => "Reads, % of calls",
        "ordered" => "Ordered, % of writes",
        "gossip-fanout" => "Peers told in each round of gossip",
        "byzantine" => "Byzantine organisations",
        other => other,
    }
}

fn series(study: &Study) -> impl Iterator<Item = &[Point]> {
    study.points.chunk_by(|first, second| first.series == second.series)
}

fn speed(point: &Point) -> Option<&Speed> {
    point.measurement.speed.as_ref()
}

/// Over all calls that succeeded.
fn mean_ms(speed: &Speed) -> Option<f64> {
    let weighted = speed.kinds().into_iter().filter_map(|kind| kind.1).map(|it| it.mean_ms * it.per_second);
    Some(weighted.sum::<f64>() / speed.calls_per_second()).filter(|mean| mean.is_finite())
}

fn sweep(study: &Study) -> Vec<Chart> {
    let first = series(study).next().unwrap_or_default();
    let numbers: Option<Vec<f64>> = first.iter().map(|point| point.value.parse().ok()).collect();
    let x_ticks: Vec<_> = match &numbers {
        Some(numbers) => numbers.iter().map(|number| (*number, figure(*number))).collect(),
        None => first.iter().zip(0..).map(|(point, index)| (f64::from(index), point.value.clone())).collect(),
    };
    let line = |points: &[Point], label: String, colour, stroke, value: &dyn Fn(&Speed) -> Option<f64>| {
        let points = x_ticks.iter().zip(points).map(|(tick, point)| (tick.0, speed(point).and_then(value)));
        Line { label, colour, stroke, points: points.collect() }
    };
    let mut throughput = Vec::new();
    let mut latency = Vec::new();
    let mut cpu = Vec::new();
    let is_alone = first.len() == study.points.len();
    if is_alone {
        for (colour, kind) in ["writes", "ordered", "reads"].into_iter().enumerate() {
            let of_kind = |label, stroke, value: fn(Summary) -> f64| {
                line(first, label, colour, stroke, &|speed| speed.kinds()[colour].1.map(value))
            };
            throughput.push(of_kind(kind.into(), Stroke::Solid, |it| it.per_second));
            latency.push(of_kind(format!("{kind}, mean"), Stroke::Solid, |it| it.mean_ms));
            latency.push(of_kind("p99".into(), Stroke::Dashed, |it| it.p99_ms));
            latency.push(of_kind("p1".into(), Stroke::Dotted, |it| it.p1_ms));
        }
        if throughput.iter().filter(|line| has_values(line)).count() > 1 {
            throughput.push(line(first, "all".into(), 6, Stroke::Solid, &|it| Some(it.calls_per_second())));
        }
        cpu.push(line(first, "all processes".into(), 0, Stroke::Solid, &|it| it.cpu_us_per_tx));
        cpu.push(line(first, "signature floor".into(), 6, Stroke::Dashed, &|it| Some(it.floor_us_per_tx)));
    } else {
        for (colour, points) in series(study).enumerate() {
            let of_series = |value| line(points, points[0].series.clone(), colour, Stroke::Solid, value);
            throughput.push(of_series(&|it| Some(it.calls_per_second())));
            latency.push(of_series(&mean_ms));
            cpu.push(of_series(&|it| it.cpu_us_per_tx));
        }
    }
    let chart = |title: &str, lines: Vec<Line>| Chart {
        title: title.into(),
        x_label: axis_label(&study.variable).into(),
        x_ticks: x_ticks.clone(),
        is_categorical: numbers.is_none(),
        may_be_logarithmic: title != THROUGHPUT,
        lines: lines.into_iter().filter(has_values).collect(),
        ..Chart::default()
    };
    let latency = chart(if is_alone { "Latency, ms" } else { "Mean latency, ms" }, latency);
    vec![chart(THROUGHPUT, throughput), latency, chart("CPU per commit, µs", cpu)]
}

fn has_values(line: &Line) -> bool {
    line.points.iter().any(|point| point.1.is_some())
}

fn latency_by_throughput(study: &Study) -> Chart {
    let lines = series(study).enumerate().map(|(colour, points)| Line {
        label: points[0].series.clone(),
        colour,
        stroke: Stroke::Solid,
        points: points
            .iter()
            .filter_map(speed)
            .map(|speed| (speed.calls_per_second(), mean_ms(speed)))
            .collect(),
    });
    let title = "Mean latency, ms".into();
    let x_label = THROUGHPUT.into();
    Chart { title, x_label, may_be_logarithmic: true, lines: lines.collect(), ..Chart::default() }
}

fn timeline(study: &Study) -> Vec<Chart> {
    let Settings { seconds, byzantine, .. } = study.points[0].settings;
    let is_shared =
        study.points.iter().all(|it| (it.settings.seconds, it.settings.byzantine) == (seconds, byzantine));
    let at = |part: u16| seconds * f64::from(part) / f64::from(byzantine + 2);
    let bands = (1..=byzantine)
        .filter(|_| is_shared)
        .map(|count| (at(count), at(count + 1), format!("{count} faulty")));
    let chart = |title: &str, value: fn(&Moment) -> Option<f64>| {
        let lines = study.points.iter().enumerate().map(|(colour, point)| {
            let moments = speed(point).into_iter().flat_map(|speed| &speed.timeline);
            let label = format!("{} {}", point.series, point.value).trim().into();
            Line {
                label,
                colour,
                stroke: Stroke::Solid,
                points: moments.map(|it| (it.second, value(it))).collect(),
            }
        });
        Chart {
            title: title.into(),
            x_label: "Seconds into the run".into(),
            x_ticks: (0..=byzantine + 2)
                .filter(|_| is_shared)
                .map(|part| (at(part), figure(at(part))))
                .collect(),
            may_be_logarithmic: title != THROUGHPUT,
            bands: bands.clone().collect(),
            lines: lines.collect(),
            ..Chart::default()
        }
    };
    vec![
        chart(THROUGHPUT, |moment| Some(moment.per_second)),
        chart("Mean latency, ms", |moment| moment.mean_ms),
        chart("Failed calls a second", |moment| Some(moment.failed_per_second)),
    ]
}

fn rules(rules: &[RuleResult]) -> Section {
    let names = rules.iter().take_while(|it| it.jitter_ms == rules[0].jitter_ms).map(|it| &it.rule);
    let chart = |title: &str, value: fn(&RuleResult) -> f64| {
        let lines = names.clone().enumerate().map(|(colour, name)| {
            let points = rules.iter().filter(|it| it.rule == *name).map(|it| (it.jitter_ms, Some(value(it))));
            Line { label: name.clone(), colour, stroke: Stroke::Solid, points: points.collect() }
        });
        let title = title.into();
        let x_label = "Arrival jitter, ms".into();
        Chart { title, x_label, may_be_logarithmic: true, lines: lines.collect(), ..Chart::default() }
    };
    Section {
        name: "rules".into(),
        title: "The ordering rules as arrival jitter grows".into(),
        caption: "A simulated stream of 2,000 calls a second to four organisations. Only the cost is timed."
            .into(),
        charts: vec![
            chart("Cost per call, µs", |it| it.cost_us_per_call),
            chart("Mean delay, ms", |it| it.mean_delay_ms),
            chart("Reversed pairs per call", |it| it.reversed_pairs_per_call),
        ],
        table: Table::of_rules(rules),
    }
}
