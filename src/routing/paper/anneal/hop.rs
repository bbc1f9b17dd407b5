//! One meter's hop under the paper's model, in a form that is quick to keep up to date.

use crate::model::hop::channel::Channel;
use crate::model::hop::csma::Access;
use crate::model::hop::tdma;
use crate::model::rules::Rules;
use crate::routing::area::Area;
use crate::routing::contention::{ContentionTable, Place, loss};
use std::array::from_fn;
use std::ops::Range;

/// No route that is annealed is longer.
pub(super) const DEPTHS: usize = 24;
/// The categories' places in all that is kept for both.
pub(super) const MC: usize = 0;
pub(super) const NC: usize = 1;
/// So many counts of busy neighbours are worked out. The tail beyond is taken to be geometric.
const COUNTS: usize = 8;
/// With a neighbour that is busier, the counts would lose digits.
const MOST_BUSY: f64 = 0.85;
/// Past this strain a hop counts by its logarithm, so that one lost hop does not hide all others.
const KNEE: f32 = 2.0;
/// A hop with no slot left adds this much for each unit of p, which shows the way out of overload.
pub(super) const OVERLOAD_SLOPE: f32 = 8.0;
/// Queues and backlogs count as this much longer, since the full model must find them short of a step.
const QUEUE_MARGIN: f32 = 1.01;
const BACKLOG_MARGIN: f64 = 1.001;

/// A value for each category, and for each depth of a source, from 1.
pub(super) type ByDepth = [[f32; DEPTHS]; 2];
pub(super) const ZEROS: ByDepth = [[0.0; DEPTHS]; 2];

#[inline]
pub(super) fn add(sums: &mut ByDepth, more: &ByDepth, times: f32) {
    for (sum, more) in sums.as_flattened_mut().iter_mut().zip(more.as_flattened()) {
        *sum += times * more;
    }
}

pub(super) fn total(values: &ByDepth) -> f32 {
    values.as_flattened().iter().sum()
}

/// The paper's lambda and p for each category, and -ln(1 - xi).
#[derive(Clone, Copy, Default)]
pub(super) struct Load {
    pub arrival: [f32; 2],
    pub busy: [f32; 2],
    pub sensing: f32,
}

/// What a meter's neighbours add up to.
#[derive(Clone, Copy, Default)]
pub(super) struct Heard {
    /// The mission-critical lambda.
    pub arrival: f64,
    pub sensing: f64,
    /// ln(1 - p), and the powers of the odds with alternating signs, as Newton's identities take them.
    pub busy: [f64; COUNTS],
}

impl Heard {
    pub fn of(load: &Load) -> Self {
        let busy = Self::busy_terms(load.busy[MC]);
        Self { arrival: load.arrival[MC].into(), sensing: load.sensing.into(), busy }
    }

    /// Very many meters that are each barely busy.
    pub fn crowd(arrival: f64, busy: f64) -> Self {
        let mut crowd = Self { arrival, ..Self::default() };
        (crowd.busy[0], crowd.busy[1]) = (-busy, busy);
        crowd
    }

    pub fn busy_terms(busy: f32) -> [f64; COUNTS] {
        let busy = f64::from(busy).min(MOST_BUSY);
        let (odds, mut power) = (busy / (1.0 - busy), -1.0);
        let mut terms = [0.0; COUNTS];
        terms[0] = if busy < 0.01 { -busy * (1.0 + 0.5 * busy) } else { (1.0 - busy).ln() };
        for term in &mut terms[1..] {
            power *= -odds;
            *term = power;
        }
        terms
    }

    #[inline]
    pub fn add(&mut self, other: &Self, times: f64) {
        self.arrival += times * other.arrival;
        self.sensing += times * other.sensing;
        self.busy.iter_mut().zip(other.busy).for_each(|(sum, term)| *sum += times * term);
    }

    /// The paper's q, which is 1 - exp(-sensing).
    pub fn contention(&self) -> f32 {
        let sensing = self.sensing.max(0.0) as f32;
        (sensing / (1.0 + sensing * (0.5 + sensing / 12.0))).min(0.99)
    }

    /// The chances that 0, 1, ... neighbours are busy.
    #[inline]
    fn counts(&self) -> [f32; COUNTS] {
        let mut sums = [1.0; COUNTS];
        for count in 1..COUNTS {
            let terms = (1..=count).rev().map(|power| self.busy[power] * sums[count - power]);
            sums[count] = terms.sum::<f64>() / count as f64;
        }
        let all_quiet = (self.busy[0] as f32).exp();
        from_fn(|count| sums[count] as f32 * all_quiet)
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Hop {
    /// The chance that a mission-critical packet needs more than so many slots.
    late: [f32; COUNTS + 1],
    place: Place,
    second_moment: [f32; 2],
    pub busy: [f32; 2],
    pub wait: [f32; 2],
    queued: [u16; 2],
}

pub(super) struct Formulas<'a> {
    rules: &'a Rules,
    pub channel: &'a Channel,
    non_critical: Option<(&'a Channel, &'a ContentionTable)>,
    allowance: [[u16; DEPTHS]; 2],
    strain_per_loss: f32,
}

impl<'a> Formulas<'a> {
    /// `channel` is the mission-critical one.
    pub fn new(area: &'a Area, channel: &'a Channel) -> Self {
        let (rules, non_critical) = (area.rules, area.contention_table());
        let allowance = [Some(channel), rules.non_critical.as_ref()].map(|channel| {
            from_fn(|above| channel.map_or(0, |it| it.allowance(above as u32 + 1) as u16))
        });
        Self { rules, channel, non_critical, allowance, strain_per_loss: 1.0 / area.allowed_loss }
    }

    pub fn categories(&self) -> Range<usize> {
        0..1 + usize::from(self.non_critical.is_some())
    }

    /// The whole frames that the backlog fills.
    #[inline]
    pub fn frames(&self, offered: f64, depth: u32) -> u32 {
        let backlog = tdma::backlog(self.channel, offered, depth.into());
        (BACKLOG_MARGIN * backlog / self.channel.own_slots) as u32
    }

    /// The mission-critical E\[Y\], with its steps given apart from the traffic that is offered.
    #[inline]
    pub fn service(&self, offered: f64, depth: u32, frames: u32) -> f32 {
        let (channel, backlog) = (self.channel, tdma::backlog(self.channel, offered, depth.into()));
        (channel.mean_frame_wait() + backlog + f64::from(frames) * channel.other_slots) as f32
    }

    /// Sets all of a load but the mission-critical p.
    pub fn send(&self, size: u32, error_rate: f32, contention: f32, load: &mut Load) {
        load.arrival[MC] = tdma::arrival(self.channel, size, error_rate.into()) as f32;
        if let Some((channel, _)) = self.non_critical {
            let access = Access::new(contention.into(), error_rate.into());
            let activity = access.activity(channel, size);
            load.sensing = (activity.sensing * (1.0 + 0.52 * activity.sensing)) as f32;
            (load.arrival[NC], load.busy[NC]) = (activity.arrival as f32, activity.busy as f32);
        }
    }

    #[inline]
    pub fn hop(&self, load: &Load, heard: &Heard, error_rate: f32, depth: u32) -> Hop {
        let counts = heard.counts();
        // The chance of taking one slot more than the index: at the first attempt, or after a failed one.
        let mut delay: [f32; COUNTS] = from_fn(|count| counts[count] * (1.0 - error_rate));
        if error_rate > 1e-6 {
            for slots in 1..COUNTS {
                let retried = (0..slots).map(|rest| delay[rest] * counts[slots - 1 - rest]);
                delay[slots] += error_rate * retried.sum::<f32>();
            }
        }
        let mut hop = Hop { late: [1.0; COUNTS + 1], ..Hop::default() };
        let (allowed, mut left) = (self.allowance[MC][depth as usize - 1] as usize, 1.0_f32);
        let given_up = error_rate.powi(self.rules.attempts as i32);
        for (slots, chance) in (1..).zip(delay) {
            left -= chance;
            hop.late[slots] = left.max(given_up);
            if slots <= allowed {
                hop.second_moment[MC] += chance * (slots * slots) as f32;
            }
        }
        if allowed > COUNTS {
            hop.second_moment[MC] += left.max(0.0) * (COUNTS as f32 + 2.5).powi(2);
        }
        if let Some((_, table)) = self.non_critical {
            hop.place = Place::new(heard.contention(), error_rate);
            hop.second_moment[NC] = table.second_moment(hop.place);
        }
        self.queue(&mut hop, load);
        hop
    }

    /// Brings a hop's queues up to date with its own load.
    #[inline]
    pub fn queue(&self, hop: &mut Hop, load: &Load) {
        let channels = [Some(self.channel), self.non_critical.map(|it| it.0)];
        for (category, channel) in channels.into_iter().flatten().enumerate() {
            let [arrival, moment, busy] =
                [load.arrival[category], hop.second_moment[category], load.busy[category]];
            let wait = channel.queue_wait(arrival.into(), moment.into(), busy.into()) as f32;
            hop.queued[category] = ((QUEUE_MARGIN * wait) as u16).saturating_add(1);
            (hop.wait[category], hop.busy[category]) = (wait, busy);
        }
    }

    /// The slots left on a hop for a source with so many meters above it.
    #[inline]
    pub fn slots(&self, hop: &Hop, category: usize, above: usize) -> usize {
        self.allowance[category][above].saturating_sub(hop.queued[category]).into()
    }

    #[inline]
    fn late(&self, hop: &Hop, category: usize, slots: usize) -> f32 {
        let last = hop.late[COUNTS];
        match self.non_critical {
            Some((_, table)) if category == NC => table.late(hop.place, slots),
            _ if slots <= COUNTS => hop.late[slots],
            _ if last < 1e-6 => 0.0,
            _ => last * (last / hop.late[COUNTS - 1]).min(1.0).powi((slots - COUNTS) as i32),
        }
    }

    /// The share of its allowed loss that a source uses on this hop.
    #[inline]
    pub fn strain(&self, hop: &Hop, category: usize, slots: usize) -> f32 {
        let strain = loss(self.late(hop, category, slots)) * self.strain_per_loss;
        let strain = if strain > KNEE { KNEE * (1.0 + (strain / KNEE).ln()) } else { strain };
        strain + if slots == 0 { OVERLOAD_SLOPE * hop.busy[category] } else { 0.0 }
    }

    /// About how fast the strain grows with the neighbours' summed p or sensing, and with the error rate.
    pub fn slopes(&self, hop: &Hop, category: usize, slots: usize) -> (f32, f32) {
        let late = self.late(hop, category, slots);
        let (by_heard, by_error) = match self.non_critical {
            _ if slots == 0 => (0.0, 0.0),
            Some((_, table)) if category == NC => table.slopes(hop.place, slots),
            _ => {
                // A retry is late about twice as often as a packet with one slot less.
                let one_less = self.late(hop, MC, slots - 1);
                (one_less - late, (2.0 * one_less + 0.04_f32.powi(slots as i32 - 1)).min(1.0))
            }
        };
        let per_late = self.strain_per_loss / (late * self.strain_per_loss / KNEE).max(1.0);
        (by_heard * per_late, by_error * per_late)
    }

    /// exp(sharpness · strain), for sources with these numbers of meters above them, and 0 for others.
    #[inline]
    pub fn factors(&self, hop: &Hop, sources: Range<usize>, sharpness: f32) -> ByDepth {
        let mut factors = ZEROS;
        for category in self.categories() {
            let (mut known, mut factor) = (usize::MAX, 0.0);
            for above in sources.clone() {
                let slots = self.slots(hop, category, above);
                if slots != known {
                    (known, factor) = (slots, exp(sharpness * self.strain(hop, category, slots)));
                }
                factors[category][above] = factor;
            }
        }
        factors
    }
}

/// Several times quicker than the exact one, and within 1% up to an exponent of 9.
#[inline]
fn exp(exponent: f32) -> f32 {
    let part = exponent.min(24.0) / 16.0;
    let root = 1.0 + part * (1.0 + part * (0.5 + part * (1.0 / 6.0 + part / 24.0)));
    (0..4).fold(root, |power, _| power * power)
}
