//! Joins meters to a forest, and moves others between DAPs to make room.
//!
//! Required-meter rule 2 rests on this, so stored problems depend on every choice made here.

use crate::model::delay::evaluate::Evaluation;
use crate::model::ids::{Id, Meter, PerMeter, PerPole, Pole};
use crate::model::mesh::Mesh;
use crate::model::mesh::forest::{Forest, Parent, Shape};
use crate::model::rules::Rules;
use std::collections::{BTreeMap, VecDeque};

/// The search for room may look at each link this many times, which keeps the rule near linear.
const LOOKS_PER_LINK: usize = 40;
/// The cost of one hop, in shares of the allowed loss. It settles ties towards short routes.
const HOP_COST: f64 = 0.02;
/// Past this share of the allowed loss, one failing route is as bad as another.
const WORST_STRAIN: f64 = 4.0;

/// Where a routed meter stands.
#[derive(Clone, Copy)]
struct Place {
    pole: Pole,
    depth: u32,
    children: u32,
    /// What joining here costs: the route's share of its allowed loss, its hops and its load.
    route_cost: f64,
    /// That, and the load on the DAP when the place was offered.
    cost: f64,
}

pub(crate) struct Attacher<'a> {
    mesh: &'a Mesh,
    rules: &'a Rules,
    forest: &'a mut Forest,
    places: PerMeter<Place>,
    members: PerPole<Vec<Meter>>,
    /// DAPs from which no chain of moves has led to room.
    stuck: PerPole<bool>,
    may_have_dap: PerPole<bool>,
    room: usize,
    depth_limit: u32,
    allowed_loss: f64,
    /// The links looked at in searches for room.
    looks: usize,
}

impl<'a> Attacher<'a> {
    /// `evaluation` is that of the forest.
    pub fn new(
        mesh: &'a Mesh,
        rules: &'a Rules,
        forest: &'a mut Forest,
        evaluation: &Evaluation,
    ) -> Self {
        let strain =
            |meter| libm::log(evaluation.least_reliability(meter)) / libm::log(rules.target);
        Self::of_shape(mesh, rules, forest, &evaluation.shape, strain)
    }

    /// `strain` is the share of its allowed loss that a routed meter uses.
    pub fn of_shape(
        mesh: &'a Mesh,
        rules: &'a Rules,
        forest: &'a mut Forest,
        shape: &Shape,
        strain: impl Fn(Meter) -> f64,
    ) -> Self {
        let mut places = mesh.per_meter(Place {
            pole: Pole::ABSENT,
            depth: 0,
            children: 0,
            route_cost: 0.0,
            cost: 0.0,
        });
        let (mut members, mut load) = (mesh.per_pole(Vec::new()), mesh.per_meter(0.0));
        for &meter in &shape.order {
            let (pole, depth) = (shape.pole[meter], shape.depth[meter]);
            members[pole].push(meter);
            load[meter] = f64::from(shape.size[meter]);
            if let Some(Parent::Meter(relay)) = forest[meter] {
                places[relay].children += 1;
                load[meter] += load[relay];
            }
            let load = load[meter] / rules.traffic_per_dap();
            let cost = strain(meter).min(WORST_STRAIN) + HOP_COST * f64::from(depth) + load;
            places[meter] = Place { pole, depth, children: 0, route_cost: cost, cost };
        }
        Self {
            mesh,
            rules,
            forest,
            places,
            members,
            stuck: mesh.per_pole(false),
            room: rules.meters_per_dap_limit() as usize,
            depth_limit: rules.depth_limit(),
            allowed_loss: -libm::log(rules.target),
            may_have_dap: mesh.per_pole(true),
            looks: 0,
        }
    }

    /// Uses only these poles.
    pub fn among(mut self, poles: &[Pole]) -> Self {
        self.may_have_dap.fill(false);
        poles.iter().for_each(|&pole| self.may_have_dap[pole] = true);
        self
    }

    pub fn looks(&self) -> usize {
        self.looks
    }

    /// Joins those of the meters that it can, layer by layer, and returns them, parents first.
    pub fn join(&mut self, admitted: impl Fn(Meter) -> bool) -> Vec<Meter> {
        let mesh = self.mesh;
        let mut layer =
            Vec::from_iter(mesh.meters().filter(|&it| self.forest[it].is_none() && admitted(it)));
        let (mut joined, mut listed) = (Vec::new(), mesh.per_meter(0));
        for round in 1.. {
            layer.retain(|&meter| self.parents(meter).next().is_some());
            layer.retain(|&meter| self.attach(meter));
            if layer.is_empty() {
                break;
            }
            joined.extend(&layer);
            let beyond = layer.iter().flat_map(|&meter| mesh.neighbours.targets(meter));
            let waiting = beyond.filter(|&it| self.forest[it].is_none() && admitted(it));
            layer =
                waiting.filter(|&it| std::mem::replace(&mut listed[it], round) != round).collect();
            layer.sort_unstable();
        }
        joined
    }

    /// Moves a meter and its branch of `size` meters to a cheaper parent that is no deeper. The places
    /// within the branch go stale, so it is for the caller to evaluate the forest again.
    pub fn move_branch(&mut self, meter: Meter, size: u32) {
        let (Some(current), Place { pole, depth, .. }) = (self.forest[meter], self.places[meter])
        else {
            return;
        };
        let staying = self.below(current, self.mesh.error_rate(meter, current)).cost;
        let fits = |place: &Place| {
            let added = f64::from(size * (place.depth)) / self.rules.traffic_per_dap();
            let has_room =
                place.pole == pole || self.members[place.pole].len() + size as usize <= self.room;
            place.depth <= depth + u32::from(size == 1) && has_room && place.cost + added < staying
        };
        let keeps_order = |parent: Parent| match parent {
            Parent::Meter(relay) => {
                self.places[relay].depth < depth
                    || self.places[relay].depth == depth && relay < meter
            }
            Parent::Pole(_) => true,
        };
        let better =
            self.parents(meter).filter(|(parent, place)| fits(place) && keeps_order(*parent));
        if let Some((parent, place)) = cheapest(better) {
            self.forest[meter] = Some(parent);
            if place.pole != pole {
                self.members[place.pole].extend(std::iter::repeat_n(meter, size as usize));
            }
        }
    }

    /// The place that a meter would have under a parent.
    fn below(&self, parent: Parent, error_rate: f32) -> Place {
        let (pole, depth, onward) = match parent {
            Parent::Meter(relay) => {
                let Place { pole, depth, route_cost, .. } = self.places[relay];
                (pole, depth, route_cost)
            }
            Parent::Pole(pole) => (pole, 0, 0.0),
        };
        let error_rate = f64::from(error_rate);
        let lost = (0..self.rules.attempts).fold(1.0, |lost, _| lost * error_rate);
        let route_cost = onward + HOP_COST + error_rate + lost / self.allowed_loss;
        let cost = route_cost + self.members[pole].len() as f64 / self.rules.traffic_per_dap();
        Place { pole, depth: depth + 1, children: 0, route_cost, cost }
    }

    /// The poles and routed meters that a meter could send to within the depth limit.
    fn parents(&self, meter: Meter) -> impl Iterator<Item = (Parent, Place)> {
        let routed = |(parent, _): &(Parent, f32)| match *parent {
            Parent::Meter(relay) => self.forest[relay].is_some(),
            Parent::Pole(pole) => self.may_have_dap[pole],
        };
        let places = self
            .mesh
            .parents_of(meter)
            .filter(routed)
            .map(|(parent, rate)| (parent, self.below(parent, rate)));
        places.filter(|(_, place)| place.depth <= self.depth_limit)
    }

    fn has_room(&self, pole: Pole) -> bool {
        self.members[pole].len() < self.room
    }

    fn attach(&mut self, meter: Meter) -> bool {
        let free =
            |this: &Self| cheapest(this.parents(meter).filter(|(_, it)| this.has_room(it.pole)));
        let found = free(self).or_else(|| self.make_room(meter).then(|| free(self)).flatten());
        found.inspect(|&(parent, place)| self.put(meter, parent, place)).is_some()
    }

    fn put(&mut self, meter: Meter, parent: Parent, place: Place) {
        if let Some(before) = self.forest[meter].replace(parent) {
            self.members[self.places[meter].pole].retain(|&other| other != meter);
            if let Parent::Meter(relay) = before {
                self.places[relay].children -= 1;
            }
        }
        if let Parent::Meter(relay) = parent {
            self.places[relay].children += 1;
        }
        self.places[meter] = place;
        self.members[place.pole].push(meter);
    }

    /// Searches from the full DAPs around a meter for a chain in which each passes a leaf on to the
    /// next, and the last has room. Says whether it has made such moves.
    fn make_room(&mut self, meter: Meter) -> bool {
        // For each DAP reached, the leaf that it would take, and the parent that the leaf would get.
        let mut reached: BTreeMap<Pole, Option<(Meter, Parent)>> = BTreeMap::new();
        let mut needed: BTreeMap<Pole, Parent> = BTreeMap::new();
        for (parent, place) in self.parents(meter).filter(|(_, it)| !self.stuck[it.pole]) {
            reached.insert(place.pole, None);
            needed.entry(place.pole).or_insert(parent);
        }
        let mut queue = VecDeque::from_iter(reached.keys().copied());
        let links = self.mesh.neighbours.len() + self.mesh.uplinks.len();
        let (mut looks, looks_left) = (0, (LOOKS_PER_LINK * links).saturating_sub(self.looks));
        let mut open = None;
        while let Some(full) = queue.pop_front().filter(|_| open.is_none() && looks < looks_left) {
            let kept = needed[&full];
            let is_leaf =
                |&&it: &&Meter| self.places[it].children == 0 && Parent::Meter(it) != kept;
            for &leaf in self.members[full].iter().filter(is_leaf) {
                looks += self.mesh.neighbours.count(leaf) + self.mesh.uplinks.count(leaf);
                let new = |(_, it): &(Parent, Place)| {
                    !self.stuck[it.pole] && !reached.contains_key(&it.pole)
                };
                let mut others = Vec::from_iter(self.parents(leaf).filter(new));
                others.sort_by(|a, b| a.1.cost.total_cmp(&b.1.cost));
                for (parent, Place { pole, .. }) in others {
                    if *needed.entry(pole).or_insert(parent) == parent {
                        reached.insert(pole, Some((leaf, parent)));
                        queue.push_back(pole);
                        open = open.or(self.has_room(pole).then_some(pole));
                    }
                }
                if open.is_some() {
                    break;
                }
            }
        }
        self.looks += looks;
        let Some(mut pole) = open else {
            reached.into_keys().for_each(|pole| self.stuck[pole] = true);
            return false;
        };
        while let Some((leaf, parent)) = reached[&pole] {
            pole = self.places[leaf].pole;
            self.put(leaf, parent, self.below(parent, self.mesh.error_rate(leaf, parent)));
        }
        true
    }
}

fn cheapest(parents: impl Iterator<Item = (Parent, Place)>) -> Option<(Parent, Place)> {
    parents.min_by(|a, b| a.1.cost.total_cmp(&b.1.cost))
}
