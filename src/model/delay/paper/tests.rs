//! The model against values from a separate implementation.

use super::network::{accumulate, within};
use crate::instance::Point;
use crate::model::delay::evaluate::Evaluation;
use crate::model::hop::crowd::Crowd;
use crate::model::hop::csma::{self, Access};
use crate::model::hop::mixture::Weights;
use crate::model::hop::tdma;
use crate::model::ids::{Id, Meter, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Forest, Parent};
use crate::model::rules::Rules;
use crate::model::scenario::Scenario;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

fn reference() -> Value {
    serde_json::from_str(include_str!("../../../../tests/data/model-values.json")).unwrap()
}

fn rules(changes: &[String]) -> Rules {
    Rules::new(Scenario::default().with(changes).unwrap().settings())
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[track_caller]
fn assert_close(ours: f64, theirs: &Value, what: &str) {
    assert!((ours - number(theirs)).abs() < 1e-6, "{what}: {ours} against {theirs}");
}

fn assert_distribution(mut delay: Vec<f64>, case: &Value) {
    accumulate(&mut delay);
    for (slots, chance) in case["cdf"].as_object().unwrap() {
        assert_close(within(&delay, slots.parse().unwrap()), chance, slots);
    }
}

#[test]
fn links_match() {
    let (reference, rules) = (reference(), rules(&[]));
    for (kind, radio) in
        [("meter_to_meter", rules.meter_radio), ("meter_to_pole", rules.pole_radio)]
    {
        assert_close(radio.range_m(), &reference["range_m"][kind], kind);
        for link in reference[kind].as_array().unwrap() {
            let metres = number(&link["metres"]);
            assert_close(radio.path_loss_db(metres), &link["path_loss_db"], "path loss");
            assert_close(radio.sinr_db(metres), &link["sinr_db"], "SINR");
            assert_close(radio.packet_error_rate(metres), &link["per"], "error rate");
        }
    }
}

#[test]
fn other_path_loss_models_match_values_worked_by_hand() {
    // 200 m to a pole at 915 MHz. Terrain A: gamma 5.785, X -2.0376, knee 108.448 m.
    for (model, loss_db) in
        [("erceg-a", 87.758), ("erceg-c", 87.081), ("m2135", 106.145), ("m1225", 109.884)]
    {
        let radio = rules(&[format!("link_model={model}")]).pole_radio;
        assert!((radio.path_loss_db(200.0) - loss_db).abs() < 2e-3, "{model}");
        assert!(radio.path_loss_db(1.0) > 31.676, "{model} goes below free space");
    }
}

#[test]
fn a_users_error_table_is_interpolated() {
    let radio = rules(&["packet_error_table=[[0, 1], [20, 0]]".to_owned()]).meter_radio;
    assert!((radio.packet_error_rate(150.0) - (1.0 - 16.943_974 / 20.0)).abs() < 1e-6);
    assert_eq!((radio.packet_error_rate(100.0), radio.packet_error_rate(300.0)), (0.0, 1.0));
}

#[test]
fn tdma_delay_matches() {
    let case = &reference()["hop_cdf_mc"];
    let (mut delays, mut delay) = (tdma::Delays::default(), Vec::new());
    delays.set_neighbours(case["neighbours_busy"].as_array().unwrap().iter().map(number), 20);
    delays.hop(number(&case["per"]), 4, 20, &mut delay);
    assert_distribution(delay, case);
}

#[test]
fn csma_delay_matches() {
    let case = &reference()["hop_cdf_nc"];
    let access = Access::new(number(&case["q"]), number(&case["per"]));
    let mut delay = Vec::new();
    csma::Delays::default().hop(&rules(&[]).non_critical.unwrap(), access, 120, &mut delay);
    assert_distribution(delay, case);
}

#[test]
fn whole_networks_match() {
    for network in reference()["networks"].as_array().unwrap() {
        let changes = network["changes_from_paper"].as_object().unwrap();
        let rules = rules(&Vec::from_iter(changes.iter().map(|(key, to)| format!("{key}={to}"))));
        let meters = network["meters"].as_array().unwrap();
        let points =
            meters.iter().map(|meter| Point::new(number(&meter["x"]), number(&meter["y"])));
        let dap = Point::new(number(&network["dap"][0]), number(&network["dap"][1]));
        let mesh = Mesh::new(points.collect(), vec![dap].into(), &rules).unwrap();
        let parent = |meter: &Value| match meter["parent"].as_u64() {
            Some(relay) => Parent::Meter(Meter::new(relay as usize)),
            None => Parent::Pole(Pole::new(0)),
        };
        let forest: Forest = meters.iter().map(|meter| Some(parent(meter))).collect();
        let evaluation = Evaluation::new(&mesh, &rules, &forest);
        assert_eq!(evaluation.traffic.len(), 2);
        for (at, meter) in mesh.meters().zip(meters) {
            assert_eq!(meter["hops"], evaluation.shape.depth[at]);
            assert_close(mesh.packet_error_rate(&rules, at, parent(meter)), &meter["per"], "per");
            for (traffic, suffix) in evaluation.traffic.iter().zip(["mc", "nc"]) {
                for (name, ours) in [
                    ("busy", &traffic.busy),
                    ("wait", &traffic.wait),
                    ("reliability", &traffic.reliability),
                ] {
                    let key = format!("{name}_{suffix}");
                    assert_close(ours[at], &meter[&key], &format!("{key} of meter {at:?}"));
                }
            }
        }
    }
}

#[test]
fn the_mixture_is_each_meters_own_distribution() {
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    for changes in [&[][..], &["attempts=1"], &["attempts=7", "backoff_windows=[1, 3]"]] {
        let rules = rules(&Vec::from_iter(changes.iter().map(|&it| it.to_owned())));
        let (mixture, weights) = (rules.mixture.as_ref().unwrap(), &mut Weights::default());
        for _ in 0..100 {
            let access =
                Access::new(random.random::<f64>().powi(4), random.random::<f64>().powi(4));
            let (slots, mut delay) = (random.random_range(0..=281), Vec::new());
            csma::Delays::default().hop(
                rules.non_critical.as_ref().unwrap(),
                access,
                slots,
                &mut delay,
            );
            let second_moment = accumulate(&mut delay);
            mixture.weigh(access, weights);
            assert!((mixture.second_moment(weights, slots) - second_moment).abs() < 1e-7);
            assert!(
                (0..=slots)
                    .all(|it| (mixture.within(weights, it) - within(&delay, it)).abs() < 1e-12)
            );
        }
    }
    assert!(rules(&["attempts=12".to_owned()]).mixture.is_none());
}

#[test]
fn a_crowd_is_counted_as_its_members_are_one_by_one() {
    let (random, rules) = (&mut ChaCha8Rng::seed_from_u64(1), rules(&[]));
    let points = (0..600).map(|at| Point::new(f64::from(at), random.random_range(0.0..200.0)));
    let mesh = Mesh::new(points.collect(), Vec::new().into(), &rules).unwrap();
    for most in [1e-9, 1e-3, 0.19, 1.0] {
        let busy = mesh.meter_points.map(|_| most * random.random::<f64>().powi(200));
        let crowd = Crowd::new(&mesh.neighbours, &busy, 20);
        let (mut counts, mut counted) = (Vec::new(), 0);
        for meter in mesh.meters() {
            let (length, mut expected) = (random.random_range(1..=20), [0.0; 20]);
            expected[0] = 1.0;
            mesh.neighbours
                .of(meter)
                .for_each(|(it, _)| tdma::add_neighbour(&mut expected, busy[it]));
            if crowd.count(meter, length, &mut counts) {
                assert!(counts.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-14), "{most}");
                counted += 1;
            }
        }
        assert_eq!(counted == mesh.meter_count(), most < 0.2);
    }
}
