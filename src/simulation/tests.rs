//! Small networks whose behaviour can be worked out by hand.

use super::arrivals::{Arrivals, Packet};
use super::carry;
use super::comparison::{Request, compare};
use super::network::Network;
use crate::instance::{Instance, MeterIndex, Site};
use crate::model::ids::{Id, Meter};
use crate::model::mesh::forest::Parent;
use crate::model::problem::Problem;
use crate::model::scenario::Category::{self, MissionCritical, NonCritical};
use crate::model::scenario::Scenario;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

const DISCS: [&str; 3] = ["link_model=range", "meter_range_m=100", "pole_range_m=100"];
const HALF_LOST: [&str; 2] =
    ["packet_error_table=[[-100.0, 0.5], [200.0, 0.5]]", "max_packet_error_rate=0.6"];
/// One stage with no choice of slot, which leaves nothing to chance.
const NO_BACKOFF: &str = "backoff_windows=[1]";

/// Meters and poles along a line. Each meter sends to the nearest pole, or else the nearest relay.
fn line(meters: &[f64], poles: &[f64], changes: &[&[&str]]) -> Problem {
    let sites = |places: &[f64]| {
        places.iter().enumerate().map(|(n, &x)| Site::new(n.to_string(), x, 0.0)).collect()
    };
    let instance = Instance::new("line", sites(meters), sites(poles)).unwrap();
    let problem = Problem::new(instance, Scenario::default().with(changes.concat()).unwrap());
    problem.inspect(|problem| assert_eq!(problem.required_count(), meters.len())).unwrap()
}

/// The delay of each packet, given as its meter and time of birth.
fn delays(problem: &Problem, category: Category, packets: &[(usize, f64)]) -> Vec<Option<f64>> {
    let network = Network::new(problem, &problem.witness);
    let arrivals = packets.iter().enumerate().map(|(class, &(meter, born))| Packet {
        born,
        source: problem.mesh_meter(MeterIndex::new(meter)).unwrap(),
        class,
    });
    let mut delays = vec![Some(f64::NAN); packets.len()];
    let random = ChaCha8Rng::seed_from_u64(1);
    carry(&network, category, arrivals, random, |packet, delay| delays[packet.class] = delay);
    delays
}

/// Repeats a pattern of packets, far apart, and checks how often its last packet has each delay.
fn assert_delay_chances(problem: &Problem, pattern: &[(usize, f64)], chances: &[(f64, f64)]) {
    const ROUNDS: usize = 40_000;
    let round = |n: usize| pattern.iter().map(move |&(meter, at)| (meter, at + 1600.0 * n as f64));
    let delays = delays(problem, NonCritical, &Vec::from_iter((0..ROUNDS).flat_map(round)));
    for &(delay, chance) in chances {
        let seen = delays.chunks(pattern.len()).filter(|it| it.last() == Some(&Some(delay)));
        let share = seen.count() as f64 / ROUNDS as f64;
        let margin = 4.0 * (chance * (1.0 - chance) / ROUNDS as f64).sqrt();
        assert!((share - chance).abs() <= margin, "{delay} slots: {share}, not {chance}");
    }
}

#[test]
fn a_lone_link_delivers_all_but_the_error_rate_to_the_fourth() {
    let problem = line(&[50.0], &[0.0], &[&HALF_LOST]);
    let request = Request { hours: Some(5000.0), ..Request::default() };
    let comparison = compare(&problem, &problem.plan_of(&problem.witness), &request).unwrap();
    assert_eq!(comparison.categories.len(), 2);
    for result in comparison.categories {
        let estimate = result.delivery.simulated.unwrap();
        assert!((estimate.low..estimate.high).contains(&0.9375), "{estimate:?}");
        assert!(estimate.high - estimate.low < 0.01, "{estimate:?}");
    }
}

/// Born as a frame starts, a packet waits out 7 TDMA slots, senses in CSMA slots b and b + 1 for b
/// in 1..=8, and is sent in b + 2. The tenth CSMA slot lies in the next frame and ends at 24.
#[test]
fn a_first_backoff_is_uniform_and_pauses_for_the_tdma_slots() {
    let chances = [10.0, 11.0, 12.0, 13.0, 14.0, 15.0, 16.0, 24.0].map(|delay| (delay, 0.125));
    assert_delay_chances(&line(&[50.0], &[0.0], &[&DISCS]), &[(0, 0.0)], &chances);
}

/// Each attempt takes 3 to 10 CSMA slots, so i attempts take k slots in as many ways as i
/// eight-sided dice show k - 2i, and the packet gets through at attempt i with chance 2^-i.
#[test]
fn retries_add_up_their_backoffs() {
    let mut chances = [0.0; 41];
    for attempts in 1..=4 {
        for dice in 0..8_usize.pow(attempts) {
            let slots: usize = (0..attempts).map(|die| dice / 8_usize.pow(die) % 8 + 3).sum();
            chances[slots] += 16_f64.powi(-(attempts as i32));
        }
    }
    assert_eq!(chances[6], 1.0 / 16.0 + 1.0 / 256.0);
    let with_pauses = |slots: usize| (slots + 7 * slots.div_ceil(9)) as f64;
    let chances: Vec<_> = (1..=40).map(|slots| (with_pauses(slots), chances[slots])).collect();
    assert_delay_chances(&line(&[50.0], &[0.0], &[&HALF_LOST]), &[(0, 0.0)], &chances);
}

/// The second meter senses while the first sends, draws from the next window of 4, and so ends
/// 1 + (1 to 4) + 2 slots after its packet was born.
#[test]
fn a_busy_channel_moves_a_meter_to_its_next_window() {
    let problem = line(&[40.0, 50.0], &[0.0], &[&DISCS, &["backoff_windows=[1, 4]"]]);
    let chances = [4.0, 5.0, 6.0, 7.0].map(|delay| (delay, 0.25));
    assert_delay_chances(&problem, &[(0, 7.0), (1, 9.0)], &chances);
}

#[test]
fn a_busy_last_stage_uses_up_an_attempt() {
    let problem = line(&[40.0, 50.0], &[0.0], &[&DISCS, &[NO_BACKOFF, "attempts=1"]]);
    assert_eq!(delays(&problem, NonCritical, &[(0, 7.0), (1, 8.0)]), [Some(3.0), None]);
}

#[test]
fn hidden_meters_collide_at_their_pole_and_far_ones_do_not() {
    let (changes, together) = ([&DISCS[..], &[NO_BACKOFF]], [(0, 7.0), (1, 7.0)]);
    let hidden = line(&[-90.0, 90.0], &[0.0], &changes);
    assert_eq!(delays(&hidden, NonCritical, &together), [None, None]);
    assert_eq!(delays(&hidden, NonCritical, &[(0, 7.0), (1, 8.0)]), [Some(3.0); 2]);
    let far = line(&[-90.0, 900.0], &[0.0, 990.0], &changes);
    assert_eq!(delays(&far, NonCritical, &together), [Some(3.0); 2]);
    assert_eq!(delays(&far, MissionCritical, &[(0, 0.0), (1, 0.0)]), [Some(1.0); 2]);
}

#[test]
fn a_relay_cannot_receive_while_it_sends() {
    let problem = line(&[90.0, 180.0], &[0.0], &[&DISCS, &[NO_BACKOFF]]);
    assert_eq!(delays(&problem, NonCritical, &[(0, 7.0), (1, 7.0)]), [Some(3.0), Some(9.0)]);
    assert_eq!(delays(&problem, MissionCritical, &[(0, 0.0), (1, 0.0)]), [Some(1.0), Some(3.0)]);
}

#[test]
fn grants_go_round_in_order_of_request_and_wait_for_the_next_frame() {
    let problem = line(&[-90.0, 90.0], &[0.0], &[&DISCS]);
    let ends = delays(&problem, MissionCritical, &[(0, 4.5), (0, 4.5), (1, 4.5)]);
    assert_eq!(ends, [Some(1.5), Some(12.5), Some(2.5)]);
}

/// Meter 1 is in range of meter 0's pole, but the two do not hear each other or share a pole.
#[test]
fn no_grant_disturbs_another_receiver_whichever_comes_first() {
    let problem = line(&[-90.0, 90.0], &[0.0, 150.0], &[&DISCS]);
    assert!(matches!(*problem.witness, [Some(Parent::Pole(a)), Some(Parent::Pole(b))] if a != b));
    for packets in [[(0, 0.0), (1, 0.0)], [(1, 0.0), (0, 0.0)]] {
        assert_eq!(delays(&problem, MissionCritical, &packets), [Some(1.0), Some(2.0)]);
    }
}

#[test]
fn readings_come_by_the_clock_and_other_classes_at_their_mean_rate() {
    let problem = line(&[10.0, 20.0, 30.0], &[0.0], &[&["traffic_scale=10"]]);
    let network = Network::new(&problem, &problem.witness);
    let times = |category, class| -> Vec<f64> {
        let all = Arrivals::new(&network, category, ChaCha8Rng::seed_from_u64(1));
        let own = all.filter(|packet| packet.source == Meter::new(1) && packet.class == class);
        own.map(|packet| packet.born).take(10_000).collect()
    };
    assert!(times(NonCritical, 0).windows(2).all(|two| (two[1] - two[0] - 9000.0).abs() < 1e-6));
    let poisson = times(MissionCritical, 3);
    assert!((poisson[9999] / 10_000.0 / 3000.0 - 1.0).abs() < 0.04);
    let long_gaps = poisson.windows(2).filter(|two| two[1] - two[0] > 3000.0).count();
    assert!((long_gaps as f64 / 10_000.0 - (-1.0_f64).exp()).abs() < 0.02);
}
