//! The formulas against cases worked by hand, and the order that the proofs rest on.

use super::{Hop, SharedChannel, Situation};
use crate::model::rules::Rules;
use crate::model::scenario::Scenario;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The mission-critical and the non-critical channel.
fn channels(changes: &[String]) -> [SharedChannel; 2] {
    let scenario = Scenario::load("busy").unwrap().with(changes).unwrap();
    let rules = Rules::new(scenario.settings());
    Vec::from_iter(rules.shared_channels().cloned()).try_into().unwrap()
}

#[track_caller]
fn assert_close(ours: f64, expected: f64) {
    assert!((ours - expected).abs() < 1e-9, "{ours} against {expected}");
}

#[test]
fn an_idle_link_loses_only_packets_whose_attempts_all_fail() {
    for channel in channels(&[]) {
        let hop = channel.hop(&Situation { error_rate: 0.5, ..Situation::default() });
        assert_close(hop.delivered, 0.9375);
        assert_close(hop.wait, 0.875 * channel.idle_hop());
    }
}

#[test]
fn a_granted_slot_waits_for_the_receiver_and_for_the_senders_neighbours() {
    let [tdma, _] = channels(&[]);
    let hop = tdma.hop(&Situation { near_receiver: 0.5, near_sender: 0.2, ..Situation::default() });
    assert_close(hop.wait, 1.5);
    // Of 99 whole slots, 42 are TDMA slots at the worst. Two hops leave 40 to spare.
    assert_close(tdma.reliability(2, Hop { delivered: 1.0, wait: 9.0 }), 1.0 - 0.9_f64.powi(41));
    assert_eq!(tdma.deepest(), 42);
    let full = tdma.hop(&Situation { near_receiver: 1.0, ..Situation::default() });
    assert_eq!(tdma.reliability(1, full), 0.0);
}

#[test]
fn senders_that_have_collided_are_likely_to_meet_again() {
    let [_, csma] = channels(&[]);
    let hidden = Situation { near_receiver: -0.8_f64.ln(), ..Situation::default() };
    let collides = |in_step: i32| 1.0 - 0.8 * 0.875_f64.powi(in_step);
    assert_close(1.0 - csma.hop(&hidden).delivered, 0.2 * collides(1).powi(3));
    let at_dap = csma.hop(&Situation { to_dap: true, ..hidden });
    assert_close(1.0 - at_dap.delivered, (0..4).map(collides).product());
}

#[test]
fn nothing_improves_with_more_load_errors_or_depth() {
    for seed in 0..300 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let windows = ["[1]", "[8]", "[16, 2, 4]", "[8, 16, 32, 32, 32]"].choose(random).unwrap();
        let changes = [
            format!("backoff_windows={windows}"),
            format!("attempts={}", random.random_range(1..=16)),
            format!("tdma_slots={}", random.random_range(1..30)),
        ];
        for channel in channels(&changes) {
            let mut draw = |most: f64| most * random.random::<f64>().powi(3);
            let low = Situation {
                size: draw(500.0),
                near_sender: draw(1.2),
                near_receiver: draw(1.2),
                error_rate: draw(0.8),
                to_dap: draw(1.0) > 0.2,
            };
            let before = channel.hop(&low);
            for high in [
                Situation { size: low.size + draw(100.0), ..low },
                Situation { near_sender: low.near_sender + draw(0.5), ..low },
                Situation { near_receiver: low.near_receiver + draw(0.5), ..low },
                Situation { error_rate: low.error_rate + draw(0.2), ..low },
                Situation { to_dap: true, ..low },
            ] {
                let after = channel.hop(&high);
                assert!(after.delivered <= before.delivered + 1e-12, "seed {seed}");
                assert!(after.wait >= before.wait * (1.0 - 1e-12), "seed {seed}");
                assert!(channel.transmissions(&high) >= channel.transmissions(&low) - 1e-12);
                let depth = 1 + draw(30.0) as u32;
                let now = channel.reliability(depth, before) + 1e-12;
                assert!(channel.reliability(depth, after) <= now, "seed {seed}");
                assert!(channel.reliability(depth + 1, before) <= now, "seed {seed}");
            }
        }
    }
}
