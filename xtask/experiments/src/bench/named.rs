//! The instance that a table of records means by a name.

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use lzma_rust2::XzReader;
use sched_assembly_tree::Instance;
use sched_core::{Problem, decode_text};
use serde::Deserialize;
use serde_json::{Value, json};

use super::wtsds;

/// The modulus of Taillard's generator.
const MODULUS: i64 = (1 << 31) - 1;
const MOST_OPERATIONS: i64 = 1_000_000;

type Reader = fn(&str) -> Result<Instance>;

pub(super) enum Named {
    /// `jsp:la21`, `fjsp:mk10` or `wtsds:41`.
    File { path: PathBuf, read: Reader, addition: Option<Addition> },
    /// `due-JOBS-MACHINES-HORIZON-SHARE-SEED-SEED`: Taillard's job shop of these seeds, with each job due `SHARE` per
    /// cent of the way from its work to the horizon.
    Generated([i64; 6]),
}

/// What a name's third part adds to a job shop.
pub(super) enum Addition {
    /// `due130`: each job is due at 130% of its work.
    DueAt(i64),
    /// `crew7`: each operation needs one of 7 people.
    Crew(i64),
}

impl Named {
    /// None for a name of any other form.
    pub(super) fn parse(name: &str) -> Option<Self> {
        let number = |text: &str| text.parse::<i32>().ok().map(i64::from);
        if let Some(numbers) = name.strip_prefix("due-") {
            return numbers.split('-').map(number).collect::<Option<Vec<_>>>()?.try_into().ok().map(Self::Generated);
        }
        let (kind, stem, addition) = match name.split(':').collect::<Vec<_>>()[..] {
            [kind, stem] => (kind, stem, None),
            ["jsp", stem, third] => {
                let value = |prefix| number(third.strip_prefix(prefix)?);
                ("jsp", stem, Some(value("due").map(Addition::DueAt).or(value("crew").map(Addition::Crew))?))
            }
            _ => return None,
        };
        let read: Reader = match kind {
            "jsp" => |text| Ok(Instance::from_jsp(text)?),
            "fjsp" => |text| Ok(Instance::from_fjsp(text)?),
            "wtsds" => wtsds::read,
            _ => return None,
        };
        Some(Self::File { path: Path::new(kind).join(format!("{stem}.txt")), read, addition })
    }

    pub(super) fn has_due_dates(&self) -> bool {
        match self {
            Self::File { path, addition, .. } => {
                path.starts_with("wtsds") || matches!(addition, Some(Addition::DueAt(_)))
            }
            Self::Generated(_) => true,
        }
    }

    pub(super) fn instance(&self, data: &Path) -> Result<Instance> {
        match self {
            Self::File { path, read, addition } => {
                let path = data.join(path);
                let shop = text_of(&path).and_then(|text| read(&text));
                let shop = shop.with_context(|| path.display().to_string())?;
                match addition {
                    Some(Addition::Crew(people)) => with_crew(&shop, *people),
                    Some(Addition::DueAt(per_cent)) => {
                        with_due_dates(&shop, |work| work.saturating_mul(*per_cent) / 100)
                    }
                    None => Ok(shop),
                }
            }
            &Self::Generated([jobs, machines, horizon, share, time_seed, machine_seed]) => {
                ensure!(jobs.max(1) * machines.max(1) <= MOST_OPERATIONS, "it has over {MOST_OPERATIONS} operations");
                let shop = Instance::from_jsp(&taillard(jobs, machines, [time_seed, machine_seed]))?;
                with_due_dates(&shop, |work| work + (share * (horizon - work)).div_euclid(100))
            }
        }
    }
}

/// The large files are published packed.
fn text_of(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    match std::fs::File::open(path.with_extension("txt.xz")) {
        Ok(packed) if !path.exists() => {
            XzReader::new(std::io::BufReader::new(packed), true).read_to_end(&mut bytes).context("cannot unpack it")?;
        }
        _ => bytes = std::fs::read(path).context("cannot read it; put it there, or leave its set out with --set")?,
    }
    Ok(decode_text(bytes, None)?)
}

/// The generator of Taillard, "Benchmarks for basic scheduling problems" (1993). It writes the `jsp` format.
fn taillard(jobs: i64, machines: i64, [mut time_seed, mut machine_seed]: [i64; 2]) -> String {
    let uniform = |seed: &mut i64, low: i64, high: i64| {
        *seed = *seed * 16807 % MODULUS;
        low + *seed * (high - low + 1) / MODULUS
    };
    let mut text = format!("{jobs} {machines}\n");
    for _ in 0..jobs {
        let mut route = Vec::from_iter(0..machines);
        for step in 0..machines {
            route.swap(step as usize, uniform(&mut machine_seed, step, machines - 1) as usize);
        }
        text.extend(route.iter().map(|machine| format!("{machine} {} ", uniform(&mut time_seed, 1, 99))));
        text.push('\n');
    }
    text
}

/// With the weights of Singer and Pinedo (1998): 4 for the first fifth of the jobs, 1 for the last, and else 2.
fn with_due_dates(shop: &Instance, due: impl Fn(i64) -> i64) -> Result<Instance> {
    let (jobs, mut json) = (jobs_of(shop)?, serde_json::from_str::<Value>(&shop.to_json())?);
    let mut operations = 0;
    for (number, job) in jobs.iter().enumerate() {
        operations += job.len();
        let last = &mut json["operations"][operations - 1];
        last["due"] = due(job.iter().map(|operation| operation.modes[0].unit_time).sum()).into();
        last["weight"] = [4, 2, 2, 2, 1][5 * number / jobs.len()].into();
    }
    Ok(Instance::from_json(&json.to_string())?)
}

fn with_crew(shop: &Instance, people: i64) -> Result<Instance> {
    let mut json = serde_json::from_str::<Value>(&shop.to_json())?;
    json["resources"] = json!([{"id": "crew", "capacity": people}]);
    for operation in json["operations"].as_array_mut().into_iter().flatten() {
        operation["modes"][0]["needs"] = json!([{"resource": "crew"}]);
    }
    Ok(Instance::from_json(&json.to_string())?)
}

#[derive(Clone, Deserialize)]
pub(super) struct Mode {
    pub(super) machine: String,
    pub(super) unit_time: i64,
}

#[derive(Clone, Deserialize)]
pub(super) struct Operation {
    pub(super) id: String,
    #[serde(default)]
    after: Vec<String>,
    pub(super) modes: Vec<Mode>,
}

/// The operations of each job, in the order of the file.
pub(super) fn jobs_of(shop: &Instance) -> Result<Vec<Vec<Operation>>> {
    #[derive(Deserialize)]
    struct Shop {
        operations: Vec<Operation>,
    }
    let Shop { operations } = serde_json::from_str(&shop.to_json()).context("its times must be whole numbers")?;
    Ok(operations.chunk_by(|_, next| !next.after.is_empty()).map(<[_]>::to_vec).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_seeds_of_ta01_give_the_first_operations_that_taillard_prints() {
        assert!(taillard(15, 15, [840_612_802, 398_197_754]).starts_with("15 15\n6 94 12 66 4 10 7 53 "));
    }

    #[test]
    fn jobs_are_due_by_their_work_and_weighted_by_their_place() {
        let shop = Instance::from_jsp(&format!("6 2\n{}", "0 3 1 4\n".repeat(6))).unwrap();
        let dated = with_due_dates(&shop, |work| work * 130 / 100).unwrap().to_json();
        let json: Value = serde_json::from_str(&dated).unwrap();
        let dated = json["operations"].as_array().unwrap().iter().filter(|op| op["due"] == 9);
        let weights: Vec<_> = dated.map(|op| format!("{}:{}", op["id"].as_str().unwrap(), op["weight"])).collect();
        assert_eq!(weights, ["1.2:4", "2.2:4", "3.2:2", "4.2:2", "5.2:2", "6.2:1"]);
    }
}
