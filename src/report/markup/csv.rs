//! CSV, with the JSON's fields and its unrounded figures.

use crate::harness::record::printable;
use crate::report::layouts::Layout;
use serde::Serialize;
use serde_json::Value;
use std::collections::BTreeSet;

/// A field within another is written `outer/inner`.
const RUN_FIELDS: &str = "instance scenario method seed meters poles required status daps unserved \
    lower_bound best_bound gap max_hops iterations wall_s cpu_s peak_memory_mb variables \
    constraints nonzeros best_daps stopped_by load_s build_s solve_s wall_stddev_s \
    set_aside/no-route set_aside/too-far set_aside/congested time_limit_s memory_limit_mb threads \
    problem version machine/processor message late_s simulated_mc simulated_nc \
    simulated_misses required_rule load_warning/failing load_warning/worst_reliability \
    has_costs cost cost_bound best_cost best_cost_bound method_s method_stddev_s scenario_label \
    routing_warning/failing routing_warning/worst_reliability";

const SUMMARY_FIELDS: &str = "method runs solved proven at_optimum with_known_optimum mean_gap \
    worst_gap gaps_are_upper_limits time_s memory_mb time_shift_s memory_shift_mb crashed late \
    method_s";

const VERSUS_FIELDS: &str =
    "method against problems wins ties losses run_wins run_ties run_losses p_value p_holm";

const SEEDS_FIELDS: &str = "instance scenario method seeds solved best mean stddev worst best_bound \
    problem best_cost mean_cost stddev_cost worst_cost best_cost_bound";

/// `items` are those of the layout's JSON.
pub(crate) fn render(items: &[impl Serialize], layout: Layout) -> String {
    let fields = match layout {
        Layout::Runs | Layout::Paper => RUN_FIELDS,
        Layout::Summary => SUMMARY_FIELDS,
        Layout::Versus => VERSUS_FIELDS,
        Layout::Seeds => SEEDS_FIELDS,
    };
    of_fields(items, fields)
}

/// A column for each of the `fields`, which spaces part, and then one for each of the `params`.
pub(crate) fn of_fields(items: &[impl Serialize], fields: &str) -> String {
    let plain = |item| serde_json::to_value(item).expect("plain data always serializes");
    let params = |item| plain(item)["params"].as_object().cloned().unwrap_or_default();
    let params = BTreeSet::from_iter(items.iter().flat_map(params).map(|(name, _)| name));
    let line = |cells: Vec<String>| cells.join(",") + "\n";
    let row = |item| {
        let item = plain(item);
        let values = fields.split(' ').map(|name| item.pointer(&format!("/{name}")));
        let cell = |value: Option<&Value>| match value {
            Some(Value::String(text)) => text_cell(text),
            None | Some(Value::Null) => String::new(),
            Some(figure) => figure.to_string(),
        };
        line(values.chain(params.iter().map(|name| item["params"].get(name))).map(cell).collect())
    };
    let names = fields.split(' ').map(|name| name.replace(['/', '-'], "_"));
    let header = names.chain(params.iter().map(|name| text_cell(&format!("params_{name}"))));
    [line(header.collect())].into_iter().chain(items.iter().map(row)).collect()
}

/// Where a spreadsheet's separator is the semicolon, an unquoted one would start a new cell.
fn text_cell(text: &str) -> String {
    let cell = crate::formats::formula::escape(&printable(text)).into_owned();
    if cell.contains([',', ';', '"']) { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell }
}
