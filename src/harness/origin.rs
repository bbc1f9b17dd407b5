//! The software and machine that a record comes from.

use super::os;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Origin {
    pub version: String,
    pub solvers: BTreeMap<String, String>,
    pub machine: Machine,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Machine {
    pub processor: String,
    pub cores: usize,
    pub memory_mb: Option<u64>,
    pub system: String,
}

impl Origin {
    pub fn here() -> Self {
        use std::env::consts::{ARCH, OS};
        let machine = Machine {
            processor: os::processor().unwrap_or_else(|| ARCH.to_owned()),
            cores: std::thread::available_parallelism().map_or(1, usize::from),
            memory_mb: os::memory_mb(),
            system: format!("{OS} {}", os::kernel().unwrap_or_default()).trim().to_owned(),
        };
        let solvers = crate::solver::versions().map(|(name, version)| (name.to_owned(), version));
        Self { version: env!("CARGO_PKG_VERSION").to_owned(), solvers: solvers.collect(), machine }
    }
}
