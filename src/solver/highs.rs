//! HiGHS. Options, status and bound go through the inner model: good_lp drops or hides them.

use super::{Claim, Deadline, Program};
use crate::error::{Error, Result};
use highs::{HighsModelStatus, Model};
use std::ffi::CString;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

fn failure(cause: impl std::fmt::Debug) -> Error {
    Error::Method(format!("HiGHS failed: {cause:?}"))
}

fn inner_model(program: &Program) -> Result<Model> {
    let mut model = program.build(good_lp::highs).try_into_inner().map_err(failure)?;
    model.make_quiet();
    Ok(model)
}

pub(super) fn solve(program: &Program, deadline: &Deadline) -> Result<Claim> {
    let mut model = inner_model(program)?;
    // The thread count may never change within a process.
    model.set_option("threads", 1);
    // HiGHS calls a stop on a gap optimal. Counts are whole, so a gap under 1 is none.
    model.set_option("mip_rel_gap", 0.0);
    model.set_option("mip_abs_gap", 0.99);
    if let Some(left) = deadline.remaining() {
        model.set_option("time_limit", left.as_secs_f64());
    }
    if let Some(start) = program.start() {
        model.try_set_solution(Some(&start), None, None, None).map_err(failure)?;
        // A start comes from a search that these heuristics rarely beat, and they take most of the time.
        for heuristic in ["feasibility_jump", "rins", "rens", "root_reduced_cost"] {
            model.set_option(format!("mip_heuristic_run_{heuristic}"), false);
        }
    }
    let solved = model.try_solve().map_err(failure)?;
    let status = solved.status();
    let trusted = matches!(status, HighsModelStatus::Optimal | HighsModelStatus::ReachedTimeLimit);
    let bound = solved.double_info_value(c"mip_dual_bound").ok().filter(|_| trusted);
    Ok(Claim {
        columns: solved.get_solution().columns().to_vec(),
        bound: bound.unwrap_or(0.0),
        stopped_by_limit: status == HighsModelStatus::ReachedTimeLimit,
        status: format!("{status:?}"),
    })
}

impl Program {
    /// Writes the program with its names, as MPS or LP by the file's extension.
    #[allow(unsafe_code)]
    pub fn export(&self, file: &Path) -> Result<()> {
        use highs_sys::{Highs_passColName, Highs_passRowName, Highs_writeModel, STATUS_ERROR};
        // HiGHS does not say why it cannot open a file, and the system does.
        std::fs::File::create(file).map_err(Error::io(file))?;
        let mut model = inner_model(self)?;
        let highs = model.as_mut_ptr();
        let text = |bytes: &[u8]| CString::new(bytes).map_err(failure);
        let check =
            |status| if status == STATUS_ERROR { Err(failure("cannot write")) } else { Ok(()) };
        for ((_, definition), column) in self.variables.iter_variables_with_def().zip(0..) {
            let name = text(definition.get_name().as_bytes())?;
            // SAFETY: `model` is alive and has this column, and HiGHS copies the name.
            check(unsafe { Highs_passColName(highs, column, name.as_ptr()) })?;
        }
        for (constraint, row) in self.constraints.iter().zip(0..) {
            let name = text(constraint.name().unwrap_or_default().as_bytes())?;
            // SAFETY: `model` is alive and has this row, and HiGHS copies the name.
            check(unsafe { Highs_passRowName(highs, row, name.as_ptr()) })?;
        }
        let path = text(file.as_os_str().as_bytes())?;
        // SAFETY: `model` and `path` outlive the call.
        check(unsafe { Highs_writeModel(highs, path.as_ptr()) })
    }
}

#[allow(unsafe_code)]
pub(super) fn version() -> String {
    use highs_sys::{Highs_versionMajor, Highs_versionMinor, Highs_versionPatch};
    // SAFETY: these functions take nothing and return constants.
    unsafe { format!("{}.{}.{}", Highs_versionMajor(), Highs_versionMinor(), Highs_versionPatch()) }
}
