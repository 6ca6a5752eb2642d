//! Line charts as SVG.

use std::collections::BTreeSet;

use super::escape::escape;
use crate::measurement::figure;

const WIDTH: f64 = 420.0;
/// The edges of the area that holds the data.
const LEFT: f64 = 56.0;
const RIGHT: f64 = WIDTH - 22.0;
const TOP: f64 = 36.0;
const BOTTOM: f64 = 236.0;
const LEGEND_TOP: f64 = BOTTOM + 58.0;
const LEGEND_ROW: f64 = 18.0;
/// A little over the average of the font, to lay the legend out.
const CHARACTER_WIDTH: f64 = 6.8;
/// Beyond this ratio of largest to smallest, a linear axis would flatten the small values.
const LOGARITHMIC_RATIO: f64 = 30.0;
/// More markers than this would hide their line.
const MAX_MARKERS: usize = 16;
/// Okabe and Ito's colours, which readers with colour blindness can tell apart.
const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Stroke {
    #[default]
    Solid,
    Dashed,
    Dotted,
}

#[derive(Default)]
pub struct Line {
    pub label: String,
    pub colour: usize,
    pub stroke: Stroke,
    /// A point without a value breaks the line.
    pub points: Vec<(f64, Option<f64>)>,
}

#[derive(Default)]
pub struct Chart {
    /// What the vertical axis shows.
    pub title: String,
    pub x_label: String,
    /// Where the horizontal axis is labelled, and with what. Without any it gets round numbers from zero.
    pub x_ticks: Vec<(f64, String)>,
    /// Whether the ticks are names, between which a line would mean nothing.
    pub is_categorical: bool,
    pub may_be_logarithmic: bool,
    /// Shaded stretches of the horizontal axis, with their labels.
    pub bands: Vec<(f64, f64, String)>,
    pub lines: Vec<Line>,
}

struct Axis {
    least: f64,
    most: f64,
    is_logarithmic: bool,
    ticks: Vec<(f64, String)>,
}

impl Axis {
    fn fit(values: impl Iterator<Item = f64>, may_be_logarithmic: bool) -> Self {
        let (least, most) = values.fold((f64::MAX, 0.0), |(least, most), it| (it.min(least), it.max(most)));
        let is_logarithmic = may_be_logarithmic && least > 0.0 && most / least > LOGARITHMIC_RATIO;
        let ticks: Vec<f64> = if is_logarithmic {
            (least.log10().floor() as i32..=most.log10().ceil() as i32)
                .map(|power| 10f64.powi(power))
                .collect()
        } else {
            let most = if most > 0.0 { most } else { 1.0 };
            let unit = 10f64.powf((most / 5.0).log10().floor());
            let step = [1.0, 2.0, 5.0]
                .iter()
                .map(|it| it * unit)
                .find(|step| most / step <= 6.0)
                .unwrap_or(10.0 * unit);
            (0..=(most / step).ceil() as u32).map(|index| f64::from(index) * step).collect()
        };
        let label =
            |tick: f64| if tick < 100.0 { ((tick * 1e6).round() / 1e6).to_string() } else { figure(tick) };
        let least = ticks[0];
        let most = ticks[ticks.len() - 1];
        Self {
            least,
            most,
            is_logarithmic,
            ticks: ticks.into_iter().map(|tick| (tick, label(tick))).collect(),
        }
    }

    /// From 0 at one end to 1 at the other.
    fn share(&self, value: f64) -> f64 {
        let scale = |value: f64| if self.is_logarithmic { value.ln() } else { value };
        (scale(value) - scale(self.least)) / (scale(self.most) - scale(self.least))
    }
}

impl Line {
    fn style(&self) -> String {
        let dashes = match self.stroke {
            Stroke::Solid => "stroke-width=\"2\"",
            Stroke::Dashed => "stroke-width=\"1.4\" stroke-dasharray=\"6 4\"",
            Stroke::Dotted => "stroke-width=\"1.4\" stroke-dasharray=\"1.5 3\"",
        };
        format!("fill=\"none\" stroke=\"{}\" {dashes}", self.colour())
    }

    fn colour(&self) -> &'static str {
        COLOURS[self.colour % COLOURS.len()]
    }

    /// Each stroke has its own shape, for where only markers are drawn.
    fn marker(&self, x: f64, y: f64) -> String {
        let colour = self.colour();
        match self.stroke {
            Stroke::Solid => format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"3.2\" fill=\"{colour}\"/>"),
            Stroke::Dashed => format!("<path d=\"M{x:.1} {y:.1}m0-3.5l3.5 6h-7z\" fill=\"{colour}\"/>"),
            Stroke::Dotted => format!("<path d=\"M{x:.1} {y:.1}m0 3.5l3.5-6h-7z\" fill=\"{colour}\"/>"),
        }
    }
}

fn text(x: f64, y: f64, anchor: &str, content: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{}</text>\n", escape(content))
}

impl Chart {
    fn x_axis(&self) -> Axis {
        if self.x_ticks.is_empty() {
            return Axis::fit(self.lines.iter().flat_map(|line| &line.points).map(|point| point.0), false);
        }
        let places = || self.x_ticks.iter().map(|tick| tick.0);
        let least = places().fold(f64::MAX, f64::min);
        let most = places().fold(f64::MIN, f64::max);
        let margin = if self.is_categorical || least == most { 0.5 } else { (most - least) * 0.04 };
        Axis {
            least: least - margin,
            most: most + margin,
            is_logarithmic: false,
            ticks: self.x_ticks.clone(),
        }
    }

    /// The legend, and the height of the chart with it.
    fn legend(&self) -> (String, f64) {
        let mut svg = String::new();
        let mut x = LEFT;
        let mut y = LEGEND_TOP;
        for line in self.lines.iter().filter(|line| !line.label.is_empty()) {
            let width = 40.0 + line.label.chars().count() as f64 * CHARACTER_WIDTH;
            if x > LEFT && x + width > WIDTH {
                x = LEFT;
                y += LEGEND_ROW;
            }
            if !self.is_categorical {
                svg += &format!("<path d=\"M{x:.1} {:.1}h24\" {}/>", y - 4.0, line.style());
            }
            svg += &(line.marker(x + 12.0, y - 4.0) + &text(x + 29.0, y, "start", &line.label));
            x += width;
        }
        (svg, y + 12.0)
    }

    pub fn svg(&self, left: f64) -> String {
        let values = self.lines.iter().flat_map(|line| &line.points).filter_map(|point| point.1);
        let across = self.x_axis();
        let up = Axis::fit(values, self.may_be_logarithmic);
        let x = |value: f64| LEFT + across.share(value) * (RIGHT - LEFT);
        let y = |value: f64| BOTTOM - up.share(value) * (BOTTOM - TOP);
        let (legend, height) = self.legend();
        let title = format!("{}{}", self.title, if up.is_logarithmic { " (log scale)" } else { "" });
        let mut svg = format!(
            "<svg x=\"{left}\" width=\"{WIDTH}\" height=\"{height}\" viewBox=\"0 0 {WIDTH} {height}\" role=\"img\" \
             aria-label=\"{}\" font-family=\"system-ui,sans-serif\" font-size=\"12\" fill=\"#424a53\">\n\
             <g font-size=\"13\" font-weight=\"600\" fill=\"#1f2328\">{}</g>",
            escape(&title),
            text(8.0, 16.0, "start", &title),
        );
        for (index, (from, to, label)) in self.bands.iter().enumerate() {
            let from = x(*from);
            let to = x(*to);
            let opacity = 0.2 * (index + 1) as f64 / self.bands.len() as f64;
            let size =
                format!("x=\"{from:.1}\" y=\"{TOP}\" width=\"{:.1}\" height=\"{}\"", to - from, BOTTOM - TOP);
            svg += &format!("<rect {size} fill=\"#6e7781\" opacity=\"{opacity:.2}\"/>");
            svg += &text((from + to) / 2.0, TOP - 4.0, "middle", label);
        }
        for (tick, label) in &up.ticks {
            svg += &format!("<path d=\"M{LEFT} {:.1}H{RIGHT}\" stroke=\"#dfe3e8\"/>", y(*tick));
            svg += &text(LEFT - 6.0, y(*tick) + 4.0, "end", label);
        }
        svg += &format!("<path d=\"M{LEFT} {BOTTOM}H{RIGHT}\" stroke=\"#8c959f\"/>");
        let mut taken_until = f64::MIN;
        for (tick, label) in &across.ticks {
            svg += &format!("<path d=\"M{:.1} {BOTTOM}v4\" stroke=\"#8c959f\"/>", x(*tick));
            let half = label.chars().count() as f64 * CHARACTER_WIDTH / 2.0 + 2.0;
            if x(*tick) - half > taken_until {
                svg += &text(x(*tick), BOTTOM + 18.0, "middle", label);
                taken_until = x(*tick) + half;
            }
        }
        svg += &text((LEFT + RIGHT) / 2.0, BOTTOM + 36.0, "middle", &self.x_label);
        let colours: BTreeSet<_> = self.lines.iter().map(|line| line.colour).collect();
        for line in &self.lines {
            // Side by side, or markers with equal values would hide each other.
            let place = colours.range(..line.colour).count() as f64 - (colours.len() - 1) as f64 / 2.0;
            let shift = if self.is_categorical { place * 12.0 } else { 0.0 };
            for stretch in line.points.split(|point| point.1.is_none()).filter(|stretch| !stretch.is_empty())
            {
                let places = stretch.iter().filter_map(|(at, value)| Some((x(*at) + shift, y((*value)?))));
                if !self.is_categorical {
                    let places: Vec<_> = places.clone().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
                    svg += &format!("<polyline points=\"{}\" {}/>\n", places.join(" "), line.style());
                }
                if line.points.len() <= MAX_MARKERS || stretch.len() == 1 {
                    svg.extend(places.map(|(x, y)| line.marker(x, y)));
                }
            }
        }
        svg + &legend + "</svg>\n"
    }
}

/// Charts side by side, as a file of its own. It has a background, so that it reads on a dark page too.
pub fn row(title: &str, charts: &[Chart]) -> String {
    let width = WIDTH * charts.len() as f64;
    let height = charts.iter().map(|chart| chart.legend().1).fold(0.0, f64::max);
    let charts: String =
        charts.iter().zip(0..).map(|(chart, index)| chart.svg(f64::from(index) * WIDTH)).collect();
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n\
         <title>{}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{charts}</svg>\n",
        escape(title)
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_data_gives_a_coordinate_that_is_not_a_number() {
        for points in
            [vec![], vec![(0.0, None)], vec![(0.0, Some(0.0))], vec![(1.0, Some(1e-3)), (1.0, Some(1e9))]]
        {
            let lines = vec![Line { points, ..Line::default() }];
            let svg = Chart { lines, may_be_logarithmic: true, ..Chart::default() }.svg(0.0);
            assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
        }
    }
}
