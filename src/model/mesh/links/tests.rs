//! Links against plain loops over all pairs.

use super::Links;
use crate::Scenario;
use crate::instance::Point;
use crate::model::bits::Dense;
use crate::model::ids::{Id, Meter, PerMeter};
use crate::model::mesh::nearby::hilbert_order;
use crate::model::mesh::radio::Radio;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Whole tens of metres give stacked sites, and pairs at exactly the range.
fn scattered(seed: u64) -> (PerMeter<Point>, Radio, ChaCha8Rng) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let side = [30, 80, 400][seed as usize % 3];
    let mut along = || 10.0 * f64::from(random.random_range(0..side));
    let points = Vec::from_iter((0..500).map(|_| Point::new(along(), along())));
    let changes = [&[][..], &["link_model=range", "pole_range_m=50", "meter_range_m=50"]];
    let scenario = Scenario::default().with(changes[seed as usize % 2]).unwrap();
    let points = hilbert_order(&points).into_iter().map(|it| points[it as usize]).collect();
    (points, Radio::between_meters(scenario.settings()), random)
}

fn listed(links: &Links<Meter, Meter>) -> Vec<Vec<(Meter, f32)>> {
    Meter::all(links.sites).map(|meter| links.of(meter).collect()).collect()
}

#[test]
fn links_are_the_pairs_in_range_and_their_rates_are_close_floors() {
    for (points, radio, _) in (0..6).map(scattered) {
        let links = Links::among(&points, &radio).unwrap();
        for (meter, point) in points.pairs() {
            let in_range = |&it: &Meter| it != meter && radio.reaches(point.distance(points[it]));
            assert!(points.ids().filter(in_range).eq(links.targets(meter)));
            for (other, stored) in links.of(meter) {
                assert_eq!(links.error_rate(meter, other), Some(stored));
                let rate = radio.packet_error_rate(point.distance(points[other]));
                assert!((0.99 * rate - 1e-12..=rate).contains(&stored.into()), "{stored} {rate}");
            }
        }
        assert_eq!(listed(&links.reversed(points.len())), listed(&links));
    }
}

#[test]
fn work_by_runs_is_that_by_links() {
    for (points, radio, mut random) in (0..6).map(scattered) {
        let links = Links::among(&points, &radio).unwrap();
        let values = points.map(|_| random.random::<f64>().powi(40));
        let factors = values.map(|it| 1.0 - it);
        let (sums, products) = (links.sums(&values), links.products(&factors));
        let mut set = Dense::new(points.len(), points.ids().filter(|_| random.random()));
        for meter in points.ids() {
            let product: f64 = links.targets(meter).map(|it| factors[it]).product();
            assert!((sums[meter] - links.sum(meter, &values)).abs() <= 1e-13 * sums[meter]);
            assert!((products[meter] - product).abs() <= 1e-13 * product);
            let mut expected = Vec::from_iter(links.of(meter).filter(|it| set.contains(it.0)));
            links.visit_within(meter, &mut set, |other, rate| (other, rate) != expected.remove(0));
            assert_eq!(expected, []);
        }
    }
}

#[test]
fn rearranging_in_place_gives_what_copying_does() {
    for (points, radio, mut random) in (0..6).map(scattered) {
        let rate = |from: Meter, to: Meter| (1000 * from.index() + to.index()) as f64;
        let links = Links::among(&points, &radio).unwrap().with_exact_rates(rate);
        let kept = Vec::from_iter(points.ids().filter(|_| random.random_bool(0.8)));
        let mut renumbered = points.map(|_| Meter::ABSENT);
        kept.iter().enumerate().for_each(|(new, &old)| renumbered[old] = Meter::new(new));
        let (copied, (first, later)) = (links.restricted(&kept, &renumbered), kept.split_at(300));
        let moved = links.rearranged(first, later, &renumbered);
        assert_eq!(listed(&moved), listed(&copied));
        for (from, links) in Meter::all(kept.len()).zip(listed(&moved)) {
            for (to, _) in links {
                let expected = rate(kept[from.index()], kept[to.index()]);
                assert_eq!(moved.exact_rate(from, to), Some(Some(expected)));
            }
        }
    }
}
