//! The manual's commands work, and give what it says.

// The pages name `exact-highs`.
#![cfg(feature = "highs")]

mod page;

use page::Session;
use serde_json::{Value, json};

#[test]
fn planning_leads_from_two_tables_to_a_redundant_plan_and_its_outages() {
    let session = Session::of("docs/planning.md");
    let plan: Value = serde_json::from_str(&session.read("plan.json")).unwrap();
    // The cheapest second pole in the west, the two cheapest in the east, and the cabin's only one.
    assert_eq!(plan["daps"], json!(["depot", "bridge", "silo", "lane", "ridge"]));
    assert_eq!(plan["cost"], 1500 + 1800 + 1200 + 3100);
    assert!(session.text.contains("5 DAPs and costs 7600"));
    assert!(session.outputs[1].contains("optimal") && session.outputs[1].contains("7600"));
    assert_eq!(plan["below_redundancy"], json!([{"meter": "cabin", "poles_in_reach": 1}]));
    let map = session.read("figures/map.svg");
    assert!(["4 new DAPs", "1 existing"].iter().all(|key| map.contains(key)));
    assert!(session.read("plan.geojson").contains("ridge"));
    assert_eq!(session.read("lost.csv"), "dap,meter,reason\nridge,cabin,out-of-reach\n");
    assert!(session.read("outages.svg").contains("ridge: 1 lost"));
}
