//! The routes of a mesh that routes itself, word for word from `docs/model.md`, with no regard for speed.

use dapbench::{MeterIndex, Plan, PoleIndex, Problem, Route};
use std::collections::BTreeMap;

fn fnv1a(text: String) -> u64 {
    let mut hash: u64 = 14_695_981_039_346_656_037;
    for byte in text.bytes() {
        hash = (hash ^ u64::from(byte)).wrapping_mul(1_099_511_628_211);
    }
    hash
}

fn tie(meter: &str, parent: String) -> u64 {
    let mut z = fnv1a(format!("m{meter}")) ^ fnv1a(parent).rotate_right(32);
    for (shift, factor) in [(30, 0xBF58_476D_1CE4_E5B9), (27, 0x94D0_49BB_1331_11EB), (31, 1)] {
        z = (z ^ (z >> shift)).wrapping_mul(factor);
    }
    z
}

/// The plan of these DAPs when only these meters are there.
pub fn self_routed(problem: &Problem, daps: &[PoleIndex], meters: &[MeterIndex]) -> Plan {
    let (instance, scenario) = (problem.instance(), problem.scenario());
    let etx = |error_rate: f64| (128.0 / (1.0 - error_rate)).round() as u64;
    // Each offer that has been made, by its summed cost and its tie, with the route and its hops.
    let mut offers: BTreeMap<(u64, u64), (Route, u32)> = BTreeMap::new();
    for &meter in meters {
        for (pole, rate) in problem.poles_in_range(meter).filter(|it| daps.contains(&it.0)) {
            let tie = tie(&instance[meter].id, format!("p{}", instance[pole].id));
            offers.insert((etx(rate), tie), (Route::new(meter, None, pole), 1));
        }
    }
    let mut routes: BTreeMap<MeterIndex, Route> = BTreeMap::new();
    let mut sizes: BTreeMap<PoleIndex, u32> = BTreeMap::new();
    while let Some(((cost, _), (route, hops))) = offers.pop_first() {
        let size = sizes.entry(route.pole).or_default();
        if routes.contains_key(&route.meter)
            || scenario.max_meters_per_dap() == Some(*size)
            || scenario.max_hops().is_some_and(|limit| hops > limit)
        {
            continue;
        }
        *size += 1;
        routes.insert(route.meter, route);
        for (child, rate) in problem.neighbours(route.meter) {
            if meters.binary_search(&child).is_ok() {
                let tie = tie(&instance[child].id, format!("m{}", instance[route.meter].id));
                let onward = Route::new(child, Some(route.meter), route.pole);
                offers.insert((cost + etx(rate), tie), (onward, hops + 1));
            }
        }
    }
    Plan::new(daps.to_vec(), routes.into_values().collect())
}

/// Every set of poles.
pub fn pole_sets(problem: &Problem) -> impl Iterator<Item = Vec<PoleIndex>> {
    let poles = problem.instance().poles().len();
    let chosen = move |mask: u32| (0..poles).filter(move |pole| mask >> pole & 1 == 1);
    (0..1 << poles).map(move |mask| chosen(mask).map(PoleIndex::new).collect())
}
