//! The paper's Table 6, and its example of 14 orders. It gives no distribution for releases, due times, quantities or
//! a fixture's longest run, so those are ours.

use sched_core::toolkit::Random;
use sched_core::{InputError, Parameter, Settings};

use crate::{Instance, Line, Order};

pub(crate) const PARAMETERS: &[Parameter] = &[
    Parameter::choice(
        "size",
        &["medium", "small", "large"],
        "100, 20 or 300 orders, with Table 6's lines, copies and horizon",
    ),
    Parameter::whole("scenario", "1", [1, 9], "the row of Table 6"),
    Parameter::whole(
        "orders",
        "0",
        [0, 1_000_000],
        "another number of orders, with the horizon in proportion; 0 keeps the size's",
    ),
    Parameter::real("related", "0.3", [0.0, 1.0], "the share of orders that are a trial or wait for one"),
    Parameter::real("inspection", "-1", [-1.0, 1e6], "the inspection time; -1 keeps the scenario's"),
    Parameter::real("cooling", "-1", [-1.0, 1e6], "every fixture's cooling time; -1 keeps the scenario's"),
    Parameter::choice(
        "windows",
        &["own", "paired", "none"],
        "`paired` gives an order its trial's release and due time; `none` gives no order any",
    ),
    Parameter::choice(
        "quantities",
        &["random", "timed"],
        "`timed` makes them follow the times, and the shorter order of a pair its trial",
    ),
];

/// For each scenario, each fixture's cooling time, and the lines at each size.
const SCENARIOS: [(&[i64], [usize; 3]); 9] = [
    (&[5, 7], [2, 3, 4]),
    (&[5, 7, 9], [2, 3, 4]),
    (&[5, 7], [3, 4, 5]),
    (&[4, 6], [2, 3, 4]),
    (&[5, 6, 7], [2, 2, 5]),
    (&[6, 4], [3, 3, 4]),
    (&[4, 7], [2, 2, 4]),
    (&[5, 7, 6], [2, 3, 4]),
    (&[8, 4], [3, 3, 5]),
];
/// For each size its name, its orders, and its horizon in scenarios 1, 2 and 3, which the later ones repeat.
const SIZES: [(&str, usize, [i64; 3]); 3] =
    [("small", 20, [40, 50, 60]), ("medium", 100, [300, 280, 320]), ("large", 300, [850, 880, 900])];

pub(crate) fn generate(settings: &Settings, seed: u64) -> Result<Instance, InputError> {
    let (scenario, size) =
        (settings.whole("scenario") - 1, SIZES.iter().position(|size| size.0 == settings.text("size")).unwrap_or(0));
    let ((coolings, lines), (_, usual, horizons), mut random) =
        (SCENARIOS[scenario], SIZES[size], Random::new(seed, 0));
    let count = Some(settings.whole("orders")).filter(|&count| count > 0).unwrap_or(usual);
    let horizon = (horizons[scenario % 3] * count as i64 / usual as i64).max(40);
    let given_or = |name: &str, own: i64| {
        Some(settings.real(name)).filter(|&given| given >= 0.0).map_or(own, |given| given as i64)
    };
    let mut builder = Instance::builder(horizon, (1..=coolings.len()).map(|model| format!("X{model}")));
    builder =
        builder.name(format!("assembly-line-{seed}")).inspection(given_or("inspection", [15, 18, 20][scenario / 3]));
    for line in 1..=lines[size] {
        let row = |from: usize| {
            (0..coolings.len()).map(|to| if from == to { 0 } else { random.between(3, 8) }).collect::<Vec<_>>()
        };
        builder = builder.line(Line::new(format!("L{line}")).setups((0..coolings.len()).map(row)));
    }
    for (&cooling, fixture) in coolings.iter().zip(1..) {
        builder = builder.fixture(
            format!("F{fixture}"),
            1 + u64::from(scenario % 3 == 2),
            random.between(35, 60),
            given_or("cooling", cooling),
        );
    }
    let draw = |_| Draw {
        model: 1 + random.below(coolings.len()),
        quantity: random.between(1, 100),
        release: random.between(0, horizon * 3 / 5),
        times: (0..lines[size]).map(|_| random.between(5, 30)).collect(),
        window: random.between(40, 40 + horizon / 2),
    };
    // Every draw is made first, so that `related` changes nothing but the pairs.
    let mut draws: Vec<Draw> = (0..count).map(draw).collect();
    let pairs = (settings.real("related") * count as f64 / 2.0).round() as usize;
    let (windows, is_timed) = (settings.text("windows"), settings.text("quantities") == "timed");
    for pair in draws.chunks_exact_mut(2).take(pairs) {
        let [trial, order] = pair else { continue };
        (order.model, order.quantity) = (trial.model, trial.quantity + order.quantity);
        if windows == "paired" {
            (order.release, order.window) = (trial.release, trial.window);
        }
        if is_timed && order.timed_quantity() < trial.timed_quantity() {
            std::mem::swap(&mut order.times, &mut trial.times);
        }
    }
    for (draw, number) in draws.iter().zip(1..) {
        let mut order =
            Order::new(format!("W{number}"), format!("X{}", draw.model), draw.times.iter().copied().map(Some))
                .fixture(format!("F{}", draw.model))
                .quantity(if is_timed { draw.timed_quantity() } else { draw.quantity });
        if windows != "none" {
            order = order.release(draw.release).due(draw.release + draw.window);
        }
        let follows_trial = number % 2 == 0 && number <= 2 * pairs;
        builder = builder.order(if follows_trial { order.trial(format!("W{}", number - 1)) } else { order });
    }
    builder.build()
}

/// An order's random numbers.
struct Draw {
    model: usize,
    quantity: i64,
    release: i64,
    times: Vec<i64>,
    window: i64,
}

impl Draw {
    /// Section 4.2 has orders of fewer units take less time: here, ten units for each step of the mean time.
    fn timed_quantity(&self) -> i64 {
        10 * self.times.iter().sum::<i64>() / self.times.len() as i64
    }
}

/// The times (Table 3) and the two related pairs are the paper's. The rest is made up.
pub(crate) fn example() -> Instance {
    /// Model, release, due time and times. Models 1 to 3 need the fixture of their number.
    const ORDERS: [(usize, i64, i64, [i64; 3]); 14] = [
        (1, 0, 30, [7, 9, 13]),
        (2, 0, 20, [15, 4, 8]),
        (2, 5, 45, [15, 15, 11]),
        (3, 0, 25, [10, 9, 10]),
        (4, 10, 45, [7, 12, 15]),
        (1, 0, 15, [3, 4, 5]),
        (3, 10, 40, [10, 8, 15]),
        (1, 0, 45, [15, 11, 13]),
        (5, 0, 30, [17, 6, 4]),
        (4, 20, 45, [5, 12, 7]),
        (2, 0, 45, [11, 15, 18]),
        (3, 25, 40, [5, 3, 4]),
        (1, 30, 40, [12, 13, 11]),
        (2, 15, 35, [4, 3, 2]),
    ];
    let mut builder =
        Instance::builder(45, (1..=5).map(|model| format!("X{model}"))).name("fourteen orders").inspection(10);
    for line in 1..=3 {
        let setups =
            (0..5).map(|from| (0..5).map(move |to| if from == to { 0 } else { 3 + (from + 2 * to + line) % 3 }));
        builder =
            builder.line(Line::new(format!("L{line}")).setups(setups)).fixture(format!("F{line}"), 1, 20, 3 + line);
    }
    for ((model, release, due, times), number) in ORDERS.into_iter().zip(1..) {
        let mut order = Order::new(format!("W{number}"), format!("X{model}"), times.map(Some))
            .quantity(10 * times[0])
            .release(release)
            .due(due);
        order.fixture = (model <= 3).then(|| format!("F{model}"));
        order.trial = [(8, "W6"), (11, "W2")].iter().find(|pair| pair.0 == number).map(|pair| pair.1.to_owned());
        builder = builder.order(order);
    }
    builder.build().expect("the example is valid")
}
