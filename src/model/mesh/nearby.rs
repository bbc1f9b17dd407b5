//! Range and nearest-point searches over a k-d tree.

use crate::instance::Point;
use crate::model::ids::Id;
use kiddo::{ImmutableKdTree, SquaredEuclidean};
use std::marker::PhantomData;

/// An index of points. The immutable tree copes with stacked and collinear points, and the mutable
/// one does not.
pub(crate) struct Nearby<Site> {
    /// `None` for no points, where the tree's searches would invent one.
    tree: Option<ImmutableKdTree<f64, 2>>,
    site: PhantomData<Site>,
}

impl<Site: Id> Nearby<Site> {
    pub fn new(points: &[Point]) -> Self {
        let coordinates: Vec<[f64; 2]> = points.iter().map(|point| [point.x, point.y]).collect();
        let build = || ImmutableKdTree::new_from_slice(&coordinates).expect("points are finite");
        Self { tree: (!points.is_empty()).then(build), site: PhantomData }
    }

    /// Visits the points within `metres`, and perhaps some a rounding error beyond, in no set order.
    pub fn within(&self, centre: Point, metres: f64, mut visit: impl FnMut(Site)) {
        let Some(tree) = &self.tree else { return };
        tree.query(&[centre.x, centre.y])
            .within::<SquaredEuclidean<f64>>(metres * metres * (1.0 + 1e-9))
            .unsorted()
            .visit(|found| visit(Site::new(found.item as usize)));
    }

    pub fn nearest(&self, to: Point) -> Option<Site> {
        let tree = self.tree.as_ref()?;
        let found = tree.query(&[to.x, to.y]).nearest_one::<SquaredEuclidean<f64>>().execute();
        Some(Site::new(found.item as usize))
    }
}

/// The points' indices along a Hilbert curve, so that near points get near numbers.
pub(crate) fn hilbert_order(points: &[Point]) -> Vec<u32> {
    const SIDE: u64 = 1 << 20;
    let Some((low, high)) = Point::extent(points.iter().copied()) else { return Vec::new() };
    let scale = (SIDE - 1) as f64 / (high.x - low.x).max(high.y - low.y).max(1.0);
    let position = |point: &Point| {
        let (mut x, mut y) =
            (((point.x - low.x) * scale) as u64, ((point.y - low.y) * scale) as u64);
        let (mut along, mut half) = (0, SIDE / 2);
        while half > 0 {
            let (right, upper) = (u64::from(x & half != 0), u64::from(y & half != 0));
            along += half * half * ((3 * right) ^ upper);
            if upper == 0 {
                (x, y) = if right == 1 { (!y, !x) } else { (y, x) };
            }
            half /= 2;
        }
        along
    };
    let mut keyed: Vec<(u64, u32)> = points.iter().map(position).zip(0..).collect();
    keyed.sort_unstable();
    keyed.into_iter().map(|(_, index)| index).collect()
}
