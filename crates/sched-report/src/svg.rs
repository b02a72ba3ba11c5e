//! A Gantt chart as a still picture.

use sched_core::{Bar, BarKind, Chart, Decimal};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::palette::{Groups, colour};
use crate::{axis, escape};

const WIDTH: f64 = 1280.0;
const MARGIN: f64 = 16.0;
const TOP: f64 = 60.0;
const LANE: f64 = 26.0;
const BAR: f64 = 18.0;
const SECTION: f64 = 20.0;
const LETTER: f64 = 6.8;
const LONGEST_NAME: usize = 28;
const MOST_IN_LEGEND: usize = 24;

const STYLE: &str = r##"<style>text{font:11px sans-serif;fill:#1d2733}.title{font-size:15px;font-weight:bold}
.section{font-weight:bold}.mark{text-anchor:middle;fill:#5b6876}.name{text-anchor:end}
.label{text-anchor:middle;pointer-events:none}.grid{stroke:#dfe4ea}.edge{stroke:#fff;stroke-width:.6}
.setup{fill:url(#setup)}.down{fill:url(#down)}.cooling{fill:#d5ecf7;stroke:#6aaed0;stroke-dasharray:2 2}
.chain{fill:#c1121f}.meeting{stroke:#1d2733;stroke-dasharray:3 3;opacity:.45}</style>
<defs><pattern id="setup" width="4" height="4" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
<rect width="4" height="4" fill="#fff" opacity=".55"/><rect width="1.4" height="4" fill="#46525f"/></pattern>
<pattern id="down" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(-45)">
<rect width="6" height="6" fill="#dde1e6" opacity=".93"/><rect width="1" height="6" fill="#aab2bb"/></pattern></defs>
"##;

/// The chart as an SVG document. Hovering over a bar shows its details.
pub fn svg(chart: &Chart, title: &str) -> String {
    let mut drawing = Drawing::new(chart);
    let (groups, numbers) = Groups::of(chart);
    drawing.lanes();
    drawing.axis();
    chart.bars.iter().zip(&numbers).for_each(|(bar, &group)| drawing.bar(bar, group));
    drawing.downtime();
    chart.bars.iter().for_each(|bar| drawing.label(bar));
    drawing.meetings();
    let (height, title, body) = (drawing.legend(&groups), escape(title), drawing.body);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" height="{height}" role="img">
<title>{title}</title>{STYLE}<rect width="100%" height="100%" fill="#fff"/>
<text class="title" x="{MARGIN}" y="26">{title}</text>
{body}</svg>
"##
    )
}

fn shortened(text: &str) -> String {
    if text.width() <= LONGEST_NAME {
        return text.to_owned();
    }
    let mut width = 0;
    let fits = |character: &char| {
        width += character.width().unwrap_or(0);
        width < LONGEST_NAME
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

struct Drawing<'a> {
    chart: &'a Chart,
    body: String,
    left: f64,
    span: [f64; 2],
    tops: Vec<f64>,
    bottom: f64,
}

impl<'a> Drawing<'a> {
    fn new(chart: &'a Chart) -> Self {
        let widest = chart.lanes.iter().map(|lane| lane.name.width().min(LONGEST_NAME)).max().unwrap_or(0);
        let (mut tops, mut bottom, mut section) = (Vec::new(), TOP, "");
        for lane in &chart.lanes {
            bottom += if std::mem::replace(&mut section, &lane.section) == lane.section { 0.0 } else { SECTION };
            tops.push(bottom);
            bottom += LANE;
        }
        let (first, end) =
            (chart.bars.iter().map(|bar| bar.start).min().unwrap_or_default().to_f64(), chart.end().to_f64());
        let from = if first > end / 2.0 { first } else { 0.0 };
        let span = [from, if end > from { end } else { from + 1.0 }];
        Self { chart, body: String::new(), left: MARGIN + 8.0 + 7.2 * widest as f64, span, tops, bottom }
    }

    fn x(&self, time: f64) -> f64 {
        let share = (time - self.span[0]) / (self.span[1] - self.span[0]);
        self.left + share.clamp(0.0, 1.0) * (WIDTH - 2.0 * MARGIN - self.left)
    }

    fn rect(&mut self, attributes: &str, [from, to]: [Decimal; 2], top: f64, height: f64) {
        let (x, right) = (self.x(from.to_f64()), self.x(to.to_f64()));
        let width = (right - x).max(0.4);
        self.body += &format!(r#"<rect {attributes} x="{x:.2}" y="{top}" width="{width:.2}" height="{height}"/>"#);
    }

    fn text(&mut self, class: &str, [x, y]: [f64; 2], text: &str) {
        self.body += &format!("<text class=\"{class}\" x=\"{x:.1}\" y=\"{y}\">{}</text>\n", escape(text));
    }

    fn lanes(&mut self) {
        let mut section = "";
        for (index, lane) in self.chart.lanes.iter().enumerate() {
            let top = self.tops[index];
            if std::mem::replace(&mut section, &lane.section) != lane.section {
                self.text("section", [MARGIN, top - 5.0], section);
            }
            if index % 2 == 0 {
                self.rect(r##"fill="#f6f8fa""##, self.span.map(Decimal::from), top, LANE);
            }
            self.text("name", [self.left - 8.0, top + 17.0], &shortened(&lane.name));
        }
    }

    fn axis(&mut self) {
        for (time, label) in axis::marks(self.chart.clock, self.span, 12.0) {
            let x = self.x(time);
            self.body +=
                &format!(r#"<line class="grid" x1="{x:.1}" x2="{x:.1}" y1="{}" y2="{}"/>"#, TOP - 4.0, self.bottom);
            self.text("mark", [x, TOP - 9.0], &label);
        }
    }

    fn bar(&mut self, bar: &Bar, group: usize) {
        let (top, clock) = (self.tops[bar.lane] + 3.0, self.chart.clock);
        let (lane, start, end) = (&self.chart.lanes[bar.lane].name, clock.moment(bar.start), clock.moment(bar.end));
        let details: String = bar.details.iter().map(|(name, value)| format!("\n{name}: {value}")).collect();
        self.body +=
            &format!("<g><title>{}</title>", escape(&format!("{} on {lane}\n{start} to {end}{details}", bar.label)));
        let is_wide = self.x(bar.end.to_f64()) - self.x(bar.start.to_f64()) > 3.0;
        let look = match bar.kind {
            BarKind::Cooling => r#"class="cooling""#.to_owned(),
            _ => format!(r#"{}fill="{}""#, if is_wide { r#"class="edge" "# } else { "" }, colour(group)),
        };
        self.rect(&look, [bar.start, bar.end], top, BAR);
        if bar.work_start > bar.start {
            self.rect(r#"class="setup""#, [bar.start, bar.work_start], top, BAR);
        }
        if bar.critical {
            self.rect(r#"class="chain""#, [bar.start, bar.end], top + BAR, 3.0);
        }
        self.body += "</g>\n";
    }

    /// Downtime lies over the bars, so that work that pauses looks paused.
    fn downtime(&mut self) {
        for (index, lane) in self.chart.lanes.iter().enumerate() {
            for &window in &lane.downtime {
                if self.x(window[1].to_f64()) - self.x(window[0].to_f64()) > 0.1 {
                    self.rect(r#"class="down""#, window, self.tops[index] + 1.0, LANE - 2.0);
                }
            }
        }
    }

    fn label(&mut self, bar: &Bar) {
        let (left, right) = (self.x(bar.work_start.to_f64()), self.x(bar.end.to_f64()));
        if bar.kind != BarKind::Cooling && LETTER * bar.label.width() as f64 + 2.0 <= right - left {
            self.text("label", [left.midpoint(right), self.tops[bar.lane] + 16.0], &bar.label);
        }
    }

    fn meetings(&mut self) {
        for pair in &self.chart.meetings {
            let x = self.x(self.chart.bars[pair[0]].end.to_f64());
            let [y1, y2] = pair.map(|bar| self.tops[self.chart.bars[bar].lane] + LANE / 2.0);
            self.body += &format!("<line class=\"meeting\" x1=\"{x:.2}\" x2=\"{x:.2}\" y1=\"{y1}\" y2=\"{y2}\"/>\n");
        }
    }

    /// Returns the height of the whole picture.
    fn legend(&mut self, groups: &Groups) -> f64 {
        let bars = || self.chart.bars.iter();
        let kinds = [
            ("setup", "setup", bars().any(|bar| bar.work_start > bar.start)),
            ("down", "downtime", self.chart.lanes.iter().any(|lane| !lane.downtime.is_empty())),
            ("cooling", "cooling", bars().any(|bar| bar.kind == BarKind::Cooling)),
            ("chain", "chain that sets the end", bars().any(|bar| bar.critical)),
        ];
        let kinds =
            kinds.into_iter().filter(|kind| kind.2).map(|(class, name, _)| (format!(r#"class="{class}""#), name));
        let named = groups.names.iter().enumerate().filter(|_| groups.names.len() <= MOST_IN_LEGEND);
        let named = named.map(|(group, name)| (format!(r#"fill="{}""#, colour(group)), name.as_str()));
        let (mut x, mut y) = (self.left, self.bottom + 14.0);
        for (look, name) in named.chain(kinds) {
            let name = shortened(name);
            let width = 36.0 + LETTER * name.width() as f64;
            if x + width > WIDTH - MARGIN {
                (x, y) = (self.left, y + 20.0);
            }
            self.body += &format!(r#"<rect {look} x="{x:.1}" y="{y}" width="16" height="12"/>"#);
            self.text("key", [x + 21.0, y + 10.0], &name);
            x += width;
        }
        y + 12.0 + MARGIN
    }
}
