//! The benchmark's families, and the instances that it makes itself.

use std::num::NonZeroUsize;
use std::sync::Arc;

use anyhow::Result;
use clap::ValueEnum;
use sched_assembly_line::Instance as Line;
use sched_assembly_tree::{Instance as Tree, Variant};
use sched_core::Problem;
use sched_distributed::Instance as Distributed;
use sched_dual_hfs::Instance as DualHfs;
use sched_two_stage::Instance as TwoStage;

use super::shops;
use crate::subject::Subject;

const DEEP_TREE: &str = "children-min=1 children-max=2 width=10 machines=50 quantity=500 units-max=1";
const WIDE_TREE: &str = "depth=3 children-min=12 children-max=12 machines=10 units-min=10 units-max=10";

/// The five families, with two uses of the assembly tree apart.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub(super) enum Family {
    AssemblyTree,
    JobShop,
    DueDates,
    TwoStage,
    Distributed,
    DualHfs,
    AssemblyLine,
}

impl Family {
    pub(super) fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    /// Its paper's searches and leading heuristics, with settings for a run of seconds. Those that need HiGHS are not
    /// among them, and a problem that no paper studied has none.
    pub(super) fn paper_methods(self) -> Vec<(&'static str, String)> {
        // The paper gives each of its 32 searches a core.
        let searches = format!("start=letsa searches={}", cores().min(32));
        let methods: &[(&str, &str)] = match self {
            Self::JobShop | Self::DueDates => &[],
            Self::AssemblyTree => &[("letsa", ""), ("ts", &searches), ("ga", "start=letsa")],
            Self::TwoStage => &[("bsch-mma", ""), ("bsch-v", ""), ("ig", "")],
            Self::Distributed => {
                &[("mga", ""), ("mpso", ""), ("msa", "moves=10000"), ("sh1", ""), ("sh2", ""), ("sh3", ""), ("sh4", "")]
            }
            Self::DualHfs => &[("grasp", ""), ("brkga", "population=100 elite=0.2 mutants=0.1")],
            Self::AssemblyLine => &[
                ("ialns", "start=edd first-acceptance=0.005"),
                ("ts", "start=edd"),
                ("ga", "start=edd population=100"),
            ],
        };
        methods.iter().map(|&(method, settings)| (method, settings.to_owned())).collect()
    }

    /// An instance of about ten times its paper's largest, if it has a paper.
    pub(super) fn ten_times(self) -> Result<Option<Arc<Subject>>> {
        fn recipe<P: Problem>(settings: &str) -> Arc<Subject> {
            Subject::generated::<P>(settings, settings, 1)
        }
        Ok(Some(match self {
            Self::JobShop | Self::DueDates => return Ok(None),
            Self::AssemblyTree => {
                let tree = generate::<Tree>(&format!("depth=500 {DEEP_TREE}"))?.with_variant(Variant::BsMsc)?;
                Subject::of(format!("{} operations, bs-msc", tree.operation_count()), &tree)
            }
            Self::TwoStage => recipe::<TwoStage>("jobs=3000 part-machines=8 assembly-machines=8"),
            Self::Distributed => recipe::<Distributed>("products=1000 jobs=5000 factories=5 machines=4"),
            Self::DualHfs => recipe::<DualHfs>("type=4 products=1000"),
            Self::AssemblyLine => recipe::<Line>("size=large orders=3000"),
        }))
    }
}

pub(super) struct Entry {
    pub(super) family: Family,
    /// It holds the instance's text, so that stored results belong to that and not to a generator that may change.
    pub(super) subject: Arc<Subject>,
    pub(super) size: String,
    pub(super) maximises: bool,
    pub(super) has_front: bool,
    /// The best published value of the first objective.
    pub(super) published: Option<f64>,
    /// The least mean that the authors publish for a search of three minutes.
    pub(super) authors: Option<f64>,
}

impl Entry {
    pub(super) fn new(family: Family, label: &str, instance: &(impl Clone + Into<sched::Instance>)) -> Self {
        let instance: sched::Instance = instance.clone().into();
        let (subject, size) = (Subject::of_any(label, &instance), instance.describe());
        let (maximises, has_front) = (instance.family().maximises(), instance.family().has_front());
        Self { family, subject, size, maximises, has_front, published: None, authors: None }
    }
}

fn generate<P: Problem + Clone>(settings: &str) -> Result<P> {
    Subject::generated::<P>("", settings, 1).instance()
}

pub(super) fn built_in() -> Result<Vec<Entry>> {
    fn entry<P: Problem + Clone + Into<sched::Instance>>(family: Family, label: &str, settings: &str) -> Result<Entry> {
        Ok(Entry::new(family, label, &generate::<P>(settings)?))
    }
    let deep = generate::<Tree>(&format!("depth=50 {DEEP_TREE}"))?.with_variant(Variant::BsMsc)?;
    Ok(vec![
        entry::<Tree>(Family::AssemblyTree, "tree-wide", WIDE_TREE)?,
        Entry::new(Family::AssemblyTree, "tree-deep-bs-msc", &deep),
        Entry::new(Family::JobShop, "job-shop-20x12", &shops::job_shop(20, 12)?),
        Entry::new(Family::DueDates, "due-small-200", &shops::dated_orders(20)?),
        Entry::new(Family::DueDates, "due-large-2000", &shops::dated_orders(200)?),
        entry::<TwoStage>(Family::TwoStage, "two-stage-50", "jobs=50 part-machines=4 assembly-machines=1")?,
        entry::<TwoStage>(Family::TwoStage, "two-stage-300", "jobs=300 part-machines=8 assembly-machines=8")?,
        entry::<Distributed>(Family::Distributed, "distributed-20", "products=20 jobs=80 factories=3 machines=2")?,
        entry::<Distributed>(Family::Distributed, "distributed-50", "products=50 jobs=200 factories=4 machines=3")?,
        entry::<DualHfs>(Family::DualHfs, "dual-hfs-type-1", "type=1")?,
        entry::<DualHfs>(Family::DualHfs, "dual-hfs-type-3", "type=3")?,
        entry::<Line>(Family::AssemblyLine, "line-100", "size=medium")?,
        entry::<Line>(Family::AssemblyLine, "line-300", "size=large")?,
    ])
}

pub(super) fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZeroUsize::get)
}
