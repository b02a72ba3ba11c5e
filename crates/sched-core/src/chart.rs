//! What a Gantt chart shows, apart from how it is drawn.

use std::collections::HashMap;

use crate::{Clock, Decimal, Task};

/// What a lane stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum LaneKind {
    /// A machine, line or fixture copy, which does one thing at a time.
    #[default]
    Machine,
    /// A vendor or another machine that takes any number of batches at once.
    Unlimited,
    /// People of one kind.
    People,
    /// Tools of one kind.
    Tools,
    /// The waits after one machine's tasks.
    Waits,
}

/// Downtime that is not part of a machine's usual closed hours, such as a breakdown.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stoppage {
    /// From and to. It would otherwise have been open all that time.
    pub window: [Decimal; 2],
    /// Why; may be empty.
    pub reason: String,
}

/// An order, or one line of it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChartOrder {
    /// Its name.
    pub name: String,
    /// The end of its last operation.
    pub end: Decimal,
    /// Its due time, if it has one.
    pub due: Option<Decimal>,
}

impl ChartOrder {
    /// By how much it is late, if it is.
    pub fn delay(&self) -> Option<Decimal> {
        self.due.filter(|&due| self.end > due).map(|due| Decimal::from_micros(self.end.micros() - due.micros()))
    }
}

/// A row of the chart.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lane {
    /// The machine, line or fixture copy.
    pub name: String,
    /// The factory, stage or other heading that it stands under; may be empty.
    pub section: String,
    /// When it cannot work, as sorted and disjoint windows.
    pub downtime: Vec<[Decimal; 2]>,
    /// What it stands for.
    pub kind: LaneKind,
    /// The parts of its downtime that are out of the ordinary, in order.
    pub stoppages: Vec<Stoppage>,
    /// For people and tools: how many there are from each time on, outside their downtime.
    pub capacity: Vec<(Decimal, u64)>,
}

impl Lane {
    #[doc(hidden)]
    pub fn add_stoppage(&mut self, window: [Decimal; 2], reason: &str) {
        self.stoppages.push(Stoppage { window, reason: reason.to_owned() });
    }

    /// The millionths between two times that are no downtime.
    fn open_time(&self, from: Decimal, to: Decimal) -> i128 {
        if to <= from {
            return 0;
        }
        let first = self.downtime.partition_point(|window| window[1] <= from);
        let met = self.downtime[first..].iter().take_while(|window| window[0] < to);
        to.micros() - from.micros() - met.map(|w| w[1].min(to).micros() - w[0].max(from).micros()).sum::<i128>()
    }

    /// As [`open_time`](Self::open_time), times its capacity.
    fn offered_time(&self, from: Decimal, to: Decimal) -> i128 {
        let ends = self.capacity.iter().skip(1).map(|step| step.0).chain([to]);
        let offered = |(&(since, count), until): (&(Decimal, u64), Decimal)| {
            self.open_time(since.max(from), until.min(to)).saturating_mul(count.into())
        };
        let total = self.capacity.iter().zip(ends).map(offered).reduce(i128::saturating_add);
        total.unwrap_or_else(|| self.open_time(from, to))
    }
}

/// What a bar stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BarKind {
    /// A task: its setup, then its work.
    Work,
    /// A fixture copy, people or tools that a task holds.
    Hold,
    /// A fixture copy that cools.
    Cooling,
    /// The time that must pass after a task, as for drying.
    Wait,
}

/// A stretch of time on a lane.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bar {
    /// What it stands for.
    pub kind: BarKind,
    /// An index into [`Chart::lanes`].
    pub lane: usize,
    /// The task's id.
    pub label: String,
    /// The start of the setup.
    pub start: Decimal,
    /// The end of the changeover, with which the setup opens.
    pub changeover_end: Decimal,
    /// The end of the setup.
    pub work_start: Decimal,
    /// The end of the work.
    pub end: Decimal,
    /// Its value for each of [`Chart::colourings`].
    pub groups: Vec<String>,
    /// More names and values to show on hover.
    pub details: Vec<(&'static str, String)>,
    /// Whether it is on the chain of tasks that sets the last end.
    pub critical: bool,
    /// How many of its lane's people or tools it holds; else 1.
    pub amount: u64,
    /// An index into [`Chart::orders`]: of those that need it, the one due first.
    pub order: Option<usize>,
}

/// The content of a Gantt chart.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Chart {
    /// The meaning of its times.
    pub clock: Clock,
    /// Its rows, from the top.
    pub lanes: Vec<Lane>,
    /// Its bars, in any order.
    pub bars: Vec<Bar>,
    /// What bars can be coloured by, such as order and product; the default first.
    pub colourings: Vec<&'static str>,
    /// Pairs of indexes into `bars` that must end together.
    pub meetings: Vec<[usize; 2]>,
    /// The orders, if the instance has due dates or names them.
    pub orders: Vec<ChartOrder>,
    /// The moment of replanning, for a caller to set.
    pub now: Option<Decimal>,
}

impl Chart {
    /// A chart with these lanes, each a section and a name, and a bar for each task that is on one of them. The bars
    /// are coloured by their ids.
    #[doc(hidden)]
    pub fn of_tasks<'a>(
        clock: Clock,
        colouring: &'static str,
        lanes: impl IntoIterator<Item = (&'a str, &'a str)>,
        tasks: &[Task],
    ) -> Self {
        let mut chart = Self { clock, colourings: vec![colouring], ..Self::default() };
        let index: HashMap<&str, usize> =
            lanes.into_iter().map(|(section, name)| (name, chart.add_lane(section, name))).collect();
        for task in tasks {
            if let Some(&lane) = index.get(task.machine.as_str()) {
                let bar = chart.add_bar(BarKind::Work, lane, &task.id, [task.start, task.end]);
                bar.work_start = Decimal::from_micros(task.start.micros() + task.setup.micros());
            }
        }
        chart
    }

    #[doc(hidden)]
    pub fn add_lane(&mut self, section: &str, name: &str) -> usize {
        self.lanes.push(Lane { name: name.to_owned(), section: section.to_owned(), ..Lane::default() });
        self.lanes.len() - 1
    }

    #[doc(hidden)]
    pub fn add_order(&mut self, name: &str, end: Decimal, due: Option<Decimal>) -> usize {
        self.orders.push(ChartOrder { name: name.to_owned(), end, due });
        self.orders.len() - 1
    }

    #[doc(hidden)]
    pub fn add_bar(&mut self, kind: BarKind, lane: usize, label: &str, [start, end]: [Decimal; 2]) -> &mut Bar {
        let (label, groups, details) = (label.to_owned(), vec![label.to_owned()], Vec::new());
        let index = self.bars.len();
        self.bars.push(Bar {
            kind,
            lane,
            label,
            start,
            changeover_end: start,
            work_start: start,
            end,
            groups,
            details,
            critical: false,
            amount: 1,
            order: None,
        });
        &mut self.bars[index]
    }

    /// Marks the chain that ends last. Each bar's link is what ends latest of the bar before it on its lane and its
    /// `inputs`, unless `released` says that the bar waited for neither when that link ended.
    #[doc(hidden)]
    pub fn mark_critical_chain(
        &mut self,
        inputs: impl Fn(usize) -> Vec<usize>,
        released: impl Fn(usize, Decimal) -> bool,
    ) {
        let mut order: Vec<usize> = (0..self.bars.len()).filter(|&b| self.bars[b].kind == BarKind::Work).collect();
        order.sort_by_key(|&b| (self.bars[b].start, self.bars[b].end));
        let mut last_on_lane = vec![None; self.lanes.len()];
        let mut before = vec![None; self.bars.len()];
        for &b in &order {
            before[b] = last_on_lane[self.bars[b].lane].replace(b);
        }
        let mut next = order.into_iter().max_by_key(|&b| self.bars[b].end);
        while let Some(b) = next {
            self.bars[b].critical = true;
            let links = before[b].into_iter().chain(inputs(b)).filter(|&link| !self.bars[link].critical);
            next = links.max_by_key(|&link| self.bars[link].end).filter(|&link| !released(b, self.bars[link].end));
        }
    }

    /// As [`mark_critical_chain`](Self::mark_critical_chain), where a bar's inputs are the bars of its own group for
    /// which `waits_for(bar, input)` holds.
    #[doc(hidden)]
    pub fn mark_chain_through_groups(&mut self, waits_for: impl Fn(&Bar, &Bar) -> bool) {
        let (bars, mut members) = (self.bars.clone(), HashMap::<&[String], Vec<usize>>::new());
        bars.iter().enumerate().for_each(|(index, bar)| members.entry(&bar.groups[..1]).or_default().push(index));
        let inputs = |b: usize| {
            members[&bars[b].groups[..1]].iter().copied().filter(|&input| waits_for(&bars[b], &bars[input])).collect()
        };
        self.mark_critical_chain(inputs, |_, _| false);
    }

    /// The end of the last bar.
    pub fn end(&self) -> Decimal {
        self.bars.iter().map(|bar| bar.end).max().unwrap_or_default()
    }

    /// For each lane, the time that it is busy and the time that it is open, from [`now`](Self::now) or 0 up to the
    /// end of the last task. Each person and each tool counts.
    pub fn loads(&self) -> Vec<[Decimal; 2]> {
        let end = self.bars.iter().filter(|bar| bar.kind == BarKind::Work).map(|bar| bar.end).max().unwrap_or_default();
        self.loads_between(self.now.unwrap_or_default(), end)
    }

    /// As [`loads`](Self::loads), between any two times.
    pub fn loads_between(&self, from: Decimal, end: Decimal) -> Vec<[Decimal; 2]> {
        let mut busy = vec![0_i128; self.lanes.len()];
        for bar in self.bars.iter().filter(|bar| matches!(bar.kind, BarKind::Work | BarKind::Hold)) {
            let time = self.lanes[bar.lane].open_time(bar.start.max(from), bar.end.min(end));
            busy[bar.lane] = busy[bar.lane].saturating_add(time.saturating_mul(bar.amount.into()));
        }
        let pairs = self.lanes.iter().zip(busy);
        pairs.map(|(lane, busy)| [busy, lane.offered_time(from, end)].map(Decimal::from_micros)).collect()
    }
}
