//! Line and point plots, as SVG.

use anyhow::Result;
use plotters::coord::Shift;
use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::prelude::*;

const COLOURS: [(u8, u8, u8); 9] = [
    (31, 119, 180),
    (230, 120, 20),
    (44, 150, 60),
    (200, 40, 45),
    (140, 100, 185),
    (130, 85, 70),
    (215, 100, 180),
    (20, 170, 185),
    (90, 90, 90),
];

struct Series {
    name: String,
    points: Vec<(f64, f64)>,
    /// Half the length of each point's error bar.
    errors: Vec<f64>,
    has_line: bool,
    has_marks: bool,
    /// The series whose colour it shares, being drawn dashed.
    twin: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Plot {
    title: String,
    axes: [String; 2],
    is_log: [bool; 2],
    /// Names for x = 0, 1, 2, ...
    categories: Vec<String>,
    series: Vec<Series>,
    notes: Vec<(String, (f64, f64))>,
}

impl Plot {
    pub(crate) fn new(title: &str, x: &str, y: &str) -> Self {
        Self { title: title.into(), axes: [x.into(), y.into()], ..Self::default() }
    }

    pub(crate) fn logarithmic(self, x: bool, y: bool) -> Self {
        Self { is_log: [x, y], ..self }
    }

    pub(crate) fn categories(self, names: impl IntoIterator<Item = impl ToString>) -> Self {
        Self { categories: names.into_iter().map(|name| name.to_string()).collect(), ..self }
    }

    fn add(&mut self, name: &str, points: impl IntoIterator<Item = (f64, f64, f64)>, has_line: bool, has_marks: bool) {
        let is_drawable = |value: f64, axis: usize| value.is_finite() && (value > 0.0 || !self.is_log[axis]);
        let drawable = points.into_iter().filter(|&(x, y, _)| is_drawable(x, 0) && is_drawable(y, 1));
        let (points, errors) =
            drawable.map(|(x, y, error)| ((x, y), if error.is_finite() { error } else { 0.0 })).unzip();
        self.series.push(Series { name: name.into(), points, errors, has_line, has_marks, twin: None });
    }

    /// Points joined by a line. Those that are not numbers are left out.
    pub(crate) fn line(&mut self, name: &str, points: impl IntoIterator<Item = (f64, f64)>) {
        self.add(name, points.into_iter().map(|(x, y)| (x, y, 0.0)), true, true);
    }

    /// A dashed line in the colour of the series `twin`: the same thing from another source.
    pub(crate) fn dashed(&mut self, twin: &str, source: &str, points: impl IntoIterator<Item = (f64, f64)>) {
        let place = self.series.iter().position(|series| series.name == twin);
        self.add(&format!("{twin}, {source}"), points.into_iter().map(|(x, y)| (x, y, 0.0)), false, false);
        self.series.last_mut().into_iter().for_each(|series| series.twin = place);
    }

    /// A value that holds until it next changes.
    pub(crate) fn steps(&mut self, name: &str, points: &[(f64, f64)], until: f64) {
        let ends = points.iter().skip(1).map(|next| next.0).chain([until]);
        self.add(name, points.iter().zip(ends).flat_map(|(&(x, y), end)| [(x, y, 0.0), (end, y, 0.0)]), true, false);
    }

    /// Points joined by a line, each with half the length of its error bar.
    pub(crate) fn intervals(&mut self, name: &str, points: impl IntoIterator<Item = (f64, f64, f64)>) {
        self.add(name, points, true, true);
    }

    /// The same with no line, for categories that have no order.
    pub(crate) fn separate_intervals(&mut self, name: &str, points: impl IntoIterator<Item = (f64, f64, f64)>) {
        self.add(name, points, false, true);
    }

    /// Points, each with a name beside it.
    pub(crate) fn named_points(&mut self, name: &str, points: &[(String, (f64, f64))], has_line: bool) {
        self.add(name, points.iter().map(|&(_, (x, y))| (x, y, 0.0)), has_line, true);
        let drawn = self.series.last().map(|series| series.points.clone()).unwrap_or_default();
        self.notes.extend(points.iter().filter(|point| drawn.contains(&point.1)).cloned());
    }

    fn range(&self, axis: usize) -> std::ops::Range<f64> {
        let ends = |(&(x, y), &error): (&(f64, f64), &f64)| if axis == 0 { [x, x] } else { [y - error, y + error] };
        let values = self.series.iter().flat_map(|series| series.points.iter().zip(&series.errors).flat_map(ends));
        let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        let margin = if high > low { (high - low) * 0.06 } else { 0.5 };
        match self.is_log[axis] {
            _ if low > high => 1.0..2.0,
            true => low.max(1e-9) / 1.6..high * 2.5,
            false => low - margin..high + margin,
        }
    }

    pub(crate) fn svg(&self) -> Result<String> {
        let (mut svg, x, y) = (String::new(), self.range(0), self.range(1));
        let area = SVGBackend::with_string(&mut svg, (940, 480)).into_drawing_area();
        match self.is_log {
            [false, false] => self.draw(area, x, y),
            [true, false] => self.draw(area, x.log_scale(), y),
            [false, true] => self.draw(area, x, y.log_scale()),
            [true, true] => self.draw(area, x.log_scale(), y.log_scale()),
        }?;
        Ok(svg)
    }

    fn draw<X, Y>(&self, area: DrawingArea<SVGBackend<'_>, Shift>, x: X, y: Y) -> Result<()>
    where
        X: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
        Y: AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
    {
        area.fill(&WHITE)?;
        let (main, key) = area.split_horizontally(760);
        let font = |size: u32| ("sans-serif", size).into_font();
        let mut builder = ChartBuilder::on(&main);
        builder.caption(&self.title, font(19)).margin(14).x_label_area_size(42).y_label_area_size(70);
        let mut chart = builder.build_cartesian_2d(x, y)?;
        let number = |value: &f64| sched_core::Decimal::from(*value).to_string();
        let x_label = |value: &f64| match self.categories.get(value.round() as usize) {
            _ if self.categories.is_empty() => number(value),
            Some(name) if (value - value.round()).abs() < 1e-6 && *value > -0.5 => name.clone(),
            _ => String::new(),
        };
        let mut mesh = chart.configure_mesh();
        mesh.x_desc(&self.axes[0])
            .y_desc(&self.axes[1])
            .label_style(font(14))
            .x_labels(self.categories.len().max(8) + 2);
        mesh.x_label_formatter(&x_label)
            .y_label_formatter(&number)
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.08))
            .draw()?;
        for (index, series) in self.series.iter().enumerate() {
            let (red, green, blue) = COLOURS[series.twin.unwrap_or(index) % COLOURS.len()];
            let (colour, points) = (RGBColor(red, green, blue), series.points.iter().copied());
            chart.draw_series(LineSeries::new(points.clone().filter(|_| series.has_line), colour.stroke_width(2)))?;
            chart.draw_series(
                points.clone().filter(|_| series.has_marks).map(|point| Circle::new(point, 3, colour.filled())),
            )?;
            let dashes = points.clone().filter(|_| series.twin.is_some());
            chart.draw_series(DashedLineSeries::new(dashes, 5, 4, colour.stroke_width(2)))?;
            let bars = points.zip(&series.errors).filter(|(_, error)| **error > 0.0);
            chart.draw_series(
                bars.map(|((x, y), error)| ErrorBar::new_vertical(x, y - error, y, y + error, colour, 6)),
            )?;
            let top = 56 + 22 * index as i32;
            for &[left, right] in if series.twin.is_some() { &[[0, 5], [9, 14]][..] } else { &[[0, 14]] } {
                key.draw(&Rectangle::new([(left, top + 3), (right, top + 8)], colour.filled()))?;
            }
            key.draw(&Text::new(series.name.as_str(), (20, top), font(14)))?;
        }
        // A name that would cover another moves down until it is clear.
        let mut taken: Vec<(i32, i32)> = Vec::new();
        for (name, point) in &self.notes {
            let (x, y) = chart.backend_coord(point);
            let is_clear = |y: &i32| taken.iter().all(|other| (other.0 - x).abs() > 62 || (other.1 - y).abs() > 10);
            let y = (y - 12..).find(is_clear).unwrap_or(y);
            taken.push((x, y));
            area.draw(&Text::new(name.as_str(), (x + 5, y), font(12)))?;
        }
        Ok(area.present()?)
    }
}
