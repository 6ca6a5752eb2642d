//! Lays the sections out as one HTML page that needs no other file, and as Markdown.

use super::{Machine, escape::escape, figures::Section};

const STYLE: &str = "\
body{font:15px/1.5 system-ui,sans-serif;color:#1f2328;background:#fff;max-width:1260px;margin:0 auto;padding:8px 20px 48px}
h2{font-size:19px;margin:40px 0 2px;padding-top:16px;border-top:1px solid #d8dee4}
p{margin:4px 0 12px;color:#57606a}
nav a{margin-right:12px;color:#0b62b3;display:inline-block}
.warning{color:#8a4600;background:#fff4e0;padding:8px 12px;border-radius:6px}
.charts{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(340px,100%),1fr));gap:8px;align-items:start}
.charts svg{width:100%;max-width:560px;height:auto}
.table{overflow-x:auto}
table{border-collapse:collapse;font-size:14px;font-variant-numeric:tabular-nums;margin-top:8px}
th,td{text-align:left;padding:4px 20px 4px 0;border-bottom:1px solid #eaeef2}
.met{color:#11692f}.missed{color:#b3261e;font-weight:600}
summary{cursor:pointer;color:#0b62b3}";

pub fn html(machine: &Machine, sections: &[Section]) -> String {
    let mut page = format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>Orderless benchmark</title>\n<style>\n{STYLE}\n</style>\n\
         <h1>Orderless benchmark</h1>\n<p>Coordinator: {}.</p>\n",
        escape(&machine.to_string())
    );
    page.extend(machine.warning().map(|warning| format!("<p class=\"warning\">{warning}</p>\n")));
    page += "<nav>";
    for Section { name, .. } in sections {
        page += &format!("<a href=\"#{0}\">{0}</a> ", escape(name));
    }
    page += "</nav>\n";
    for Section { name, title, caption, charts, table } in sections {
        page += &format!("<h2 id=\"{}\">{}</h2>\n<p>{}</p>\n", escape(name), escape(title), escape(caption));
        if charts.is_empty() {
            page += &table.html();
            continue;
        }
        let charts: String = charts.iter().map(|chart| chart.svg(0.0)).collect();
        page += &format!("<div class=\"charts\">\n{charts}</div>\n");
        page += &format!("<details><summary>Figures</summary>\n{}</details>\n", table.html());
    }
    page + "</html>\n"
}

pub fn markdown(machine: &Machine, sections: &[Section]) -> String {
    let mut text = format!("# Benchmark results\n\nCoordinator: {machine}.\n");
    text.extend(machine.warning().map(|warning| format!("\n{warning}\n")));
    for section in sections {
        text += &format!("\n## {}\n\n{}\n\n", escape(&section.title), escape(&section.caption));
        text.extend(section.plot_file().map(|file| format!("![Plots]({file})\n\n")));
        text += &section.table.markdown();
    }
    text
}
