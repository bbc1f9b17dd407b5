//! What an older record lacks, and its other fields tell.

use crate::harness::labels;
use crate::harness::record::{PROGRAM_PHASE, Record, as_cost};

/// A record as it was read, with those fields filled in.
pub(super) fn completed(mut record: Record) -> Record {
    if !record.has_costs {
        (record.cost, record.cost_bound) = (as_cost(record.daps), as_cost(record.lower_bound));
        record.repeats.iter_mut().for_each(|repeat| repeat.cost = as_cost(repeat.daps));
    }
    if record.method_s.is_none() && record.code_id.is_none() {
        record.method_s = method_s(&mut record);
        record.scenario_label = labels::in_standard(&record.name.scenario);
    }
    record
}

/// A program's one improvement was timed with our work around it, and moves to its end.
fn method_s(record: &mut Record) -> Option<f64> {
    let Some(&program_s) = record.phases.get(PROGRAM_PHASE) else {
        return Some(record.build_s? + record.solve_s?);
    };
    record.improvements.iter_mut().for_each(|it| it.seconds = it.seconds.min(program_s));
    Some(program_s)
}
