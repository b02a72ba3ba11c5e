//! The paper's instances (section 3.1.1), and its selection of hard ones (section 3.1.3).

use sched_core::toolkit::Random;
use sched_core::{InputError, Options, Parameter, Problem, Settings};

use crate::Instance;

pub(crate) const PARAMETERS: &[Parameter] = &[
    Parameter::whole("jobs", "50", [1, 100_000], "n"),
    Parameter::whole("part-machines", "4", [1, 100], "m1; part times are drawn from 1 to 100"),
    Parameter::whole("assembly-machines", "2", [1, 1000], "m2"),
    Parameter::real("alpha", "2", [0.0, 100.0], "assembly times are drawn from 1 to alpha * m2 * 100; 0 makes them 0"),
    Parameter::whole(
        "draws",
        "1",
        [1, 100_000],
        "instances to choose among, by their gap to equation (1); the paper has 1000",
    ),
    Parameter::whole("rank", "1", [1, 100_000], "which of them to keep, from the hardest; the paper keeps 1 to 10"),
    Parameter::whole(
        "ig-iterations",
        "0",
        [0, 1_000_000],
        "iterations of the iterated greedy that measures a gap; 0 uses CH_MMA",
    ),
];

pub(crate) fn generate(settings: &Settings, seed: u64) -> Result<Instance, InputError> {
    let (draws, rank, iterations) = (settings.whole("draws"), settings.whole("rank"), settings.whole("ig-iterations"));
    if rank > draws {
        return Err(InputError::new(format!("rank={rank}"), format!("there are only {draws} draws"), "raise draws"));
    }
    let hardness = |number: usize| -> Result<(f64, usize), InputError> {
        let (instance, options) = (draw(settings, seed, number)?, Options::new().set("bound-rounds", 0));
        let solved = match iterations {
            0 => instance.solve_with("ch-mma", &options),
            _ => instance.solve_with("ig", &options.iterations(iterations as u64)),
        };
        let value = solved.ok().and_then(|schedule| schedule.objective().first()).unwrap_or_default();
        Ok((value.to_f64() / instance.printed_bound().to_f64(), number))
    };
    let mut ranked = (0..draws).filter(|_| draws > 1).map(hardness).collect::<Result<Vec<_>, _>>()?;
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    draw(settings, seed, ranked.get(rank - 1).map_or(0, |&(_, number)| number))
}

fn draw(settings: &Settings, seed: u64, number: usize) -> Result<Instance, InputError> {
    let (mut random, assemblers) = (Random::new(seed, number as u64), settings.whole("assembly-machines"));
    let longest = (settings.real("alpha") * assemblers as f64 * 100.0).round() as i64;
    let mut builder = Instance::builder(assemblers as u64).name(format!("two-stage-{seed}"));
    for job in 1..=settings.whole("jobs") {
        let parts: Vec<i64> = (0..settings.whole("part-machines")).map(|_| random.between(1, 100)).collect();
        builder = builder.job(format!("J{job}"), parts, random.between(longest.min(1), longest));
    }
    builder.build()
}
