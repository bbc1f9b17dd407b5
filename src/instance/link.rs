//! The user's own links, from a survey or a propagation tool.

use super::{Instance, MeterIndex, PoleIndex};
use crate::error::{Error, Result};
use std::sync::Arc;

/// A radio link from a meter to another meter or to a pole. It works both ways.
///
/// ```
/// use dapbench::{Instance, Link, LinkEnd, MeterIndex, PoleIndex, Site};
///
/// let (farm, hill) = (Site::new("farm", 0.0, 0.0), Site::new("hill", 9000.0, 0.0));
/// let link = Link::new(MeterIndex::new(0), LinkEnd::Pole(PoleIndex::new(0)), 0.02);
/// let valley = Instance::new("valley", vec![farm], vec![hill])?.with_links(vec![link])?;
/// assert_eq!(valley.links(), Some(&[link][..]));
/// # Ok::<(), dapbench::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The meter at one end.
    pub from: MeterIndex,
    /// The meter or pole at the other.
    pub to: LinkEnd,
    /// The share of packets that are lost, from 0 to 1.
    pub packet_error_rate: f64,
}

/// Where a [`Link`] leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum LinkEnd {
    /// To another meter.
    Meter(MeterIndex),
    /// To a pole.
    Pole(PoleIndex),
}

impl Link {
    /// A link that loses this share of its packets.
    pub fn new(from: MeterIndex, to: LinkEnd, packet_error_rate: f64) -> Self {
        Self { from, to, packet_error_rate }
    }

    /// The same link, from the earlier of two meters.
    pub(crate) fn in_order(self) -> Self {
        match self.to {
            LinkEnd::Meter(other) if other < self.from => {
                Self { from: other, to: LinkEnd::Meter(self.from), ..self }
            }
            _ => self,
        }
    }

    /// Says what is impossible, if anything is.
    fn check(&self) -> Result<(), String> {
        let rate = self.packet_error_rate;
        if !(0.0..=1.0).contains(&rate) {
            Err(format!(
                "a packet error rate must lie between 0 and 1 (0.05 is 5%), and is {rate:?}"
            ))
        } else if self.to == LinkEnd::Meter(self.from) {
            Err("a meter cannot have a link to itself".to_owned())
        } else {
            Ok(())
        }
    }
}

impl Instance {
    /// Gives the instance its own links, which count under `link_model = "file"`. One direction is
    /// enough. Of several links between the same two sites, the worst is kept.
    ///
    /// # Errors
    /// If a link ends at no site of the instance, joins a meter to itself, or has an impossible rate.
    pub fn with_links(self, mut links: Vec<Link>) -> Result<Self> {
        for (place, link) in links.iter_mut().enumerate() {
            let fail = |why: String| Error::Usage(format!("link {place}: {why}"));
            let known = match link.to {
                LinkEnd::Meter(meter) => meter.get() < self.meters.len(),
                LinkEnd::Pole(pole) => pole.get() < self.poles.len(),
            };
            if !known || link.from.get() >= self.meters.len() {
                return Err(fail("one of its ends is not in the instance".to_owned()));
            }
            link.check().map_err(fail)?;
            // A rate of -0 would hash and sort apart from 0.
            link.packet_error_rate = link.packet_error_rate.abs();
            *link = link.in_order();
        }
        links.sort_unstable_by(|a, b| {
            let worst_first = b.packet_error_rate.total_cmp(&a.packet_error_rate);
            (a.from, a.to).cmp(&(b.from, b.to)).then(worst_first)
        });
        links.dedup_by_key(|link| (link.from, link.to));
        links.shrink_to_fit();
        Ok(Self { links: Some(Arc::new(links)), ..self })
    }

    /// The instance's own links, if it has been given any list. Each stands once, from the earlier
    /// of two meters, and they are sorted by their ends.
    pub fn links(&self) -> Option<&[Link]> {
        self.links.as_deref().map(Vec::as_slice)
    }

    /// The error rate of one of those links.
    pub(crate) fn listed_rate(&self, from: MeterIndex, to: LinkEnd) -> Option<f64> {
        let (links, ends) = (self.links()?, Link::new(from, to, 0.0).in_order());
        let place = links.binary_search_by_key(&(ends.from, ends.to), |it| (it.from, it.to));
        Some(links[place.ok()?].packet_error_rate)
    }
}
