//! Each paper's experiment: its design, its printed figures and its claims.

mod maghiar2023;
mod mao2024;
mod mdpmasp2022;
mod munoz2024;
mod talens2021;

use anyhow::Result;

pub(crate) use self::talens2021::is_talens_file;
use crate::lab::Lab;
use crate::report::Report;

pub(crate) struct Paper {
    pub(crate) name: &'static str,
    pub(crate) reproduce: fn(&mut Lab) -> Result<Report>,
    /// Whether a file of this name is one of the authors' instances.
    pub(crate) is_data_file: fn(&str) -> bool,
    pub(crate) data_hint: &'static str,
}

pub(crate) const PAPERS: &[Paper] =
    &[maghiar2023::PAPER, talens2021::PAPER, mdpmasp2022::PAPER, munoz2024::PAPER, mao2024::PAPER];
