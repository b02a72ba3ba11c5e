//! A Gantt chart as a still picture.

use sched_core::{Bar, BarKind, Chart, ChartOrder, Decimal};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::axis::Axis;
use crate::layout::{LABELLED_ROW, Layout};
use crate::palette::{Groups, colour};
use crate::{dues, escape, legend};

const WIDTH: f64 = 1280.0;
const MARGIN: f64 = 16.0;
const TITLE: f64 = 38.0;
/// The height of each line above the lanes: days, times and due dates.
const LINE: f64 = 18.0;
const SECTION: f64 = 20.0;
const LETTER: f64 = 6.8;
const LONGEST_NAME: usize = 28;
const MOST_IN_LEGEND: usize = 24;

const STYLE: &str = r##"<style>text{font:11px sans-serif;fill:#1d2733}.title{font-size:15px;font-weight:bold}
.section{font-weight:bold}.mark{text-anchor:middle;fill:#5b6876}.day{text-anchor:middle;font-weight:bold}
.name{text-anchor:end}.label{text-anchor:middle;pointer-events:none}.grid{stroke:#e6eaef}.midnight{stroke:#9aa5b1}
.edge{stroke:#fff;stroke-width:.6}.setup{fill:url(#setup)}.changeover{fill:url(#changeover)}.downtime{fill:url(#down)}
.stoppage{fill:url(#stop)}.cooling{fill:#d5ecf7;stroke:#6aaed0;stroke-dasharray:2 2}
.wait{fill-opacity:.35;stroke:#5b6876;stroke-dasharray:2 2}rect.wait:not([fill]){fill:#a9bfc9}
.chain{fill:#1d2733}.late{fill:#d00000}.due{fill:#5b6876}.now{fill:#0b63ce}
.meeting{stroke:#1d2733;stroke-dasharray:3 3;opacity:.45}</style>
<defs><pattern id="setup" width="4" height="4" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
<rect width="4" height="4" fill="#fff" opacity=".55"/><rect width="1.4" height="4" fill="#46525f"/></pattern>
<pattern id="changeover" width="4" height="4" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
<rect width="4" height="4" fill="#4a3b78"/><rect width="1" height="4" fill="#d9d0f5"/></pattern>
<pattern id="down" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(-45)">
<rect width="6" height="6" fill="#dde1e6" opacity=".93"/><rect width="1" height="6" fill="#aab2bb"/></pattern>
<pattern id="stop" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(-45)">
<rect width="6" height="6" fill="#ffd9c2"/><rect width="1.6" height="6" fill="#e8590c"/></pattern></defs>
"##;

/// The chart as an SVG document, with closed hours folded away. Hovering over a bar shows its details.
pub fn svg(chart: &Chart, title: &str) -> String {
    let mut drawing = Drawing::new(chart);
    let (groups, numbers) = Groups::of(chart);
    drawing.lanes();
    drawing.axis();
    numbers.iter().enumerate().for_each(|(bar, &group)| drawing.bar(bar, group));
    drawing.downtime();
    (0..chart.bars.len()).for_each(|bar| drawing.label(bar));
    drawing.meetings();
    drawing.due_dates();
    drawing.now();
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

fn text_width(text: &str) -> f64 {
    LETTER * text.width() as f64 + 2.0
}

struct Drawing<'a> {
    chart: &'a Chart,
    axis: Axis,
    layout: Layout,
    body: String,
    left: f64,
    /// The lower edges of the axis and of the due dates.
    axis_bottom: f64,
    top: f64,
    tops: Vec<f64>,
    bottom: f64,
}

impl<'a> Drawing<'a> {
    fn new(chart: &'a Chart) -> Self {
        let widest = chart.lanes.iter().map(|lane| lane.name.width().min(LONGEST_NAME)).max().unwrap_or(0);
        let left = MARGIN + 8.0 + 7.2 * widest.max(3) as f64;
        let (axis, layout) = (Axis::new(chart, WIDTH - 2.0 * MARGIN - left), Layout::new(chart));
        let lines = [!axis.periods().is_empty(), !axis.marks().is_empty()].into_iter().filter(|&has| has).count();
        let axis_bottom = TITLE + LINE * lines as f64 + 4.0;
        let top = axis_bottom + if chart.orders.iter().any(|order| order.due.is_some()) { LINE + 8.0 } else { 0.0 };
        let (mut tops, mut bottom, mut section) = (Vec::new(), top, "");
        for (lane, rows) in chart.lanes.iter().zip(&layout.lanes) {
            bottom += if std::mem::replace(&mut section, &lane.section) == lane.section { 0.0 } else { SECTION };
            tops.push(bottom);
            bottom += rows.lane_height();
        }
        Self { chart, axis, layout, body: String::new(), left, axis_bottom, top, tops, bottom }
    }

    fn x(&self, time: f64) -> f64 {
        self.left + self.axis.x(time)
    }

    fn edges(&self, times: [Decimal; 2]) -> [f64; 2] {
        times.map(|time| self.x(time.to_f64()))
    }

    fn rect(&mut self, attributes: &str, [x, right]: [f64; 2], top: f64, height: f64) {
        let width = (right - x).max(0.4);
        self.body += &format!(r#"<rect {attributes} x="{x:.2}" y="{top}" width="{width:.2}" height="{height}"/>"#);
    }

    fn text(&mut self, class: &str, [x, y]: [f64; 2], text: &str) {
        self.body += &format!("<text class=\"{class}\" x=\"{x:.1}\" y=\"{y}\">{}</text>\n", escape(text));
    }

    fn upright(&mut self, class: &str, x: f64, [y1, y2]: [f64; 2]) {
        self.body += &format!("<line class=\"{class}\" x1=\"{x:.1}\" x2=\"{x:.1}\" y1=\"{y1}\" y2=\"{y2}\"/>\n");
    }

    /// Centres the first of these texts that fits between the edges.
    fn fitting<'t>(
        &mut self,
        class: &str,
        [left, right]: [f64; 2],
        y: f64,
        texts: impl IntoIterator<Item = &'t String>,
    ) {
        if let Some(text) = texts.into_iter().find(|text| text_width(text) <= right - left) {
            self.text(class, [left.midpoint(right), y], text);
        }
    }

    fn with_hover(&mut self, text: &str, draw: impl FnOnce(&mut Self)) {
        self.body += &format!("<g><title>{}</title>", escape(text));
        draw(self);
        self.body += "</g>\n";
    }

    fn lanes(&mut self) {
        let mut section = "";
        for (index, lane) in self.chart.lanes.iter().enumerate() {
            let top = self.tops[index];
            if std::mem::replace(&mut section, &lane.section) != lane.section {
                self.text("section", [MARGIN, top - 5.0], section);
            }
            if index % 2 == 0 {
                let edges = self.axis.span.map(|time| self.x(time));
                self.rect(r##"fill="#f6f8fa""##, edges, top, self.layout.lanes[index].lane_height());
            }
            self.text("name", [self.left - 8.0, top + 17.0], &shortened(&lane.name));
        }
    }

    fn axis(&mut self) {
        for (time, label) in self.axis.marks() {
            self.upright("grid", self.x(time), [self.axis_bottom - 4.0, self.bottom]);
            self.text("mark", [self.x(time), self.axis_bottom - 9.0], &label);
        }
        for period in self.axis.periods() {
            let edges = period.times.map(|time| self.x(time));
            self.upright("midnight", edges[0], [TITLE, TITLE + LINE]);
            self.upright("midnight", edges[0], [self.top, self.bottom]);
            self.fitting("day", edges, TITLE + 13.0, &period.names);
        }
    }

    /// The top and the height of a bar.
    fn place(&self, index: usize) -> [f64; 2] {
        let lane = self.chart.bars[index].lane;
        let row = self.layout.lanes[lane].height;
        let gap = if row > LABELLED_ROW + 2.0 { 4.0 } else { (row / 8.0).floor() };
        [self.tops[lane] + 3.0 + row * self.layout.row_of_bar[index] as f64, row - gap]
    }

    fn bar(&mut self, index: usize, group: usize) {
        let (chart, [top, height]) = (self.chart, self.place(index));
        let (bar, clock) = (&chart.bars[index], chart.clock);
        let (lane, start, end) = (&chart.lanes[bar.lane].name, clock.moment(bar.start), clock.moment(bar.end));
        let details: String = bar.details.iter().map(|(name, value)| format!("\n{name}: {value}")).collect();
        let (edges, fill) = (self.edges([bar.start, bar.end]), colour(group));
        let look = match bar.kind {
            BarKind::Cooling => r#"class="cooling""#.to_owned(),
            BarKind::Wait => format!(r#"class="wait" fill="{fill}""#),
            _ if edges[1] - edges[0] > 3.0 => format!(r#"class="edge" fill="{fill}""#),
            _ => format!(r#"fill="{fill}""#),
        };
        let link = if bar.kind == BarKind::Wait { "waits" } else { "on" };
        self.with_hover(&format!("{} {link} {lane}\n{start} to {end}{details}", bar.label), |drawing| {
            drawing.rect(&look, edges, top, height);
            for (class, times) in
                [("changeover", [bar.start, bar.changeover_end]), ("setup", [bar.changeover_end, bar.work_start])]
            {
                if times[0] < times[1] {
                    drawing.rect(&format!(r#"class="{class}""#), drawing.edges(times), top, height);
                }
            }
            if bar.kind == BarKind::Work
                && bar.order.and_then(|order| ChartOrder::delay(&chart.orders[order])).is_some()
            {
                drawing.rect(r#"class="late""#, edges, top, (height / 6.0).ceil());
            }
            if bar.critical {
                drawing.rect(r#"class="chain""#, edges, top + height, 2.0);
            }
        });
    }

    /// Downtime lies over the bars, so that work that pauses looks paused.
    fn downtime(&mut self) {
        let clock = self.chart.clock;
        for (index, lane) in self.chart.lanes.iter().enumerate() {
            let (top, height) = (self.tops[index] + 1.0, self.layout.lanes[index].lane_height() - 2.0);
            for &window in &lane.downtime {
                let edges = self.edges(window);
                if edges[1] - edges[0] > 0.1 {
                    self.rect(r#"class="downtime""#, edges, top, height);
                }
            }
            for stoppage in &lane.stoppages {
                let ([from, to], edges) = (stoppage.window.map(|time| clock.moment(time)), self.edges(stoppage.window));
                self.with_hover(
                    format!("{} is stopped\n{from} to {to}\n{}", lane.name, stoppage.reason).trim_end(),
                    |drawing| {
                        drawing.rect(r#"class="stoppage""#, edges, top, height);
                    },
                );
                self.fitting(
                    "label",
                    edges,
                    top + 16.0,
                    [&stoppage.reason].into_iter().filter(|text| !text.is_empty()),
                );
            }
        }
    }

    fn label(&mut self, index: usize) {
        let (chart, [top, height]) = (self.chart, self.place(index));
        let Bar { kind, label, groups, work_start, end, amount, lane, .. } = &chart.bars[index];
        let edges = self.edges([*work_start, *end]);
        let middle = edges[0].midpoint(edges[1]);
        let is_covered = chart.lanes[*lane]
            .stoppages
            .iter()
            .map(|stoppage| self.edges(stoppage.window))
            .any(|[a, b]| a - text_width(label) / 2.0 < middle && middle < b + text_width(label) / 2.0);
        if *kind != BarKind::Cooling && height >= LABELLED_ROW - 2.0 && !is_covered {
            let counted = (*amount > 1).then(|| format!("{amount} × {label}"));
            let texts = counted.iter().chain([label]).chain(groups.first());
            self.fitting("label", edges, top + height / 2.0 + 4.0, texts);
        }
    }

    fn meetings(&mut self) {
        for pair in &self.chart.meetings {
            let x = self.x(self.chart.bars[pair[0]].end.to_f64());
            self.upright("meeting", x, pair.map(|bar| self.place(bar)).map(|[top, height]| top + height / 2.0));
        }
    }

    /// A triangle at each due time. A late order's is red, with a line to its end.
    fn due_dates(&mut self) {
        let (marks, y, mut written_to) = (dues::marks(self.chart, self.axis.span), self.top - 10.0, 0.0);
        if self.top > self.axis_bottom {
            self.text("name", [self.left - 8.0, y + 6.0], "Due");
        }
        for mark in marks {
            let (x, class) = (self.x(mark.time), if mark.late.is_some() { "late" } else { "due" });
            self.with_hover(&mark.text, |drawing| {
                drawing.body += &format!(r#"<path class="{class}" d="M{:.1} {y}h10l-5 8z"/>"#, x - 5.0);
            });
            let Some((end, name)) = mark.late else { continue };
            self.rect(r#"class="late""#, [x, self.x(end)], y, 2.0);
            if x >= written_to && x + text_width(&name) < WIDTH {
                self.text("late", [x - 5.0, y - 3.0], &name);
                written_to = x + text_width(&name);
            }
        }
    }

    fn now(&mut self) {
        if let Some(x) = self.chart.now.map(|now| self.x(now.to_f64())) {
            self.rect(r#"class="now""#, [x - 1.0, x + 1.0], self.axis_bottom, self.bottom + 4.0 - self.axis_bottom);
            self.text("mark now", [x, self.bottom + 14.0], "now");
            self.bottom += 8.0;
        }
    }

    /// Returns the height of the whole picture.
    fn legend(&mut self, groups: &Groups) -> f64 {
        let kinds = legend::entries(self.chart, !self.axis.folds.is_empty());
        let kinds = kinds.into_iter().map(|(class, name)| (format!(r#"class="{class}""#), name));
        let named = groups.names.iter().enumerate().filter(|_| groups.names.len() <= MOST_IN_LEGEND);
        let named = named.map(|(group, name)| (format!(r#"fill="{}""#, colour(group)), name.as_str()));
        let (mut x, mut y) = (self.left, self.bottom + 14.0);
        for (look, name) in named.chain(kinds) {
            let name = shortened(name);
            let width = 34.0 + text_width(&name);
            if x + width > WIDTH - MARGIN {
                (x, y) = (self.left, y + 20.0);
            }
            let is_line = look.contains("chain") || look.contains("late");
            self.rect(&look, [x, x + 16.0], if is_line { y + 5.0 } else { y }, if is_line { 3.0 } else { 12.0 });
            self.text("key", [x + 21.0, y + 10.0], &name);
            x += width;
        }
        y + 12.0 + MARGIN
    }
}
