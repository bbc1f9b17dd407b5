//! The sites that a survey's ids stand for.

use crate::formats::formula;
use crate::formats::text::quoted;
use crate::instance::{Instance, Kind, LinkEnd, MeterIndex, PoleIndex};
use std::collections::HashMap;

pub(super) enum Ends {
    Link(MeterIndex, LinkEnd),
    /// A survey of all pairs has these, and a plan has no use for them.
    TwoPoles,
    OneMeter,
}

pub(super) struct Sites<'a> {
    /// The places of the meters, then of the poles, by id.
    places: [HashMap<&'a str, usize>; 2],
    is_escaped: bool,
}

impl<'a> Sites<'a> {
    /// `is_escaped` if the ids went through [`formula::escape`].
    pub fn new(instance: &'a Instance, is_escaped: bool) -> Self {
        let places = |kind| instance.sites(kind).iter().map(|it| it.id.as_str()).zip(0..).collect();
        Self { places: [Kind::Meter, Kind::Pole].map(places), is_escaped }
    }

    fn place(&self, kind: Kind, id: &str) -> Option<usize> {
        let id = if self.is_escaped { formula::unescape(id) } else { id };
        self.places[kind as usize].get(id).copied()
    }

    /// `kind` is that of `to`. A link may also be written from its pole, if no meter has that id.
    pub fn ends(&self, from: &str, to: &str, kind: Option<Kind>) -> Result<Ends, String> {
        let meter = |id| self.place(Kind::Meter, id).map(MeterIndex::new);
        let pole =
            |id| self.place(Kind::Pole, id).map(|place| LinkEnd::Pole(PoleIndex::new(place)));
        let unknown = |what: &str, id| format!("unknown id: no {what} is called {}", quoted(id));
        let shared = |id, what: &str| {
            let id = quoted(id);
            format!("{id} is the id of a meter and of a pole, so a `kind` column must say {what}")
        };
        let Some(sender) = meter(from) else {
            let end = pole(from).ok_or_else(|| unknown("meter or pole", from))?;
            return match (meter(to), pole(to), kind) {
                (Some(sender), None, _) | (Some(sender), _, Some(Kind::Meter)) => {
                    Ok(Ends::Link(sender, end))
                }
                (None, None, _) | (None, _, Some(Kind::Meter)) => Err(unknown("meter", to)),
                (Some(_), Some(_), None) => Err(shared(to, "which")),
                _ => Ok(Ends::TwoPoles),
            };
        };
        let end = match (kind, meter(to).map(LinkEnd::Meter), pole(to)) {
            (Some(Kind::Meter), end, _) => end.ok_or_else(|| unknown("meter", to)),
            (Some(Kind::Pole), _, end) => end.ok_or_else(|| unknown("pole", to)),
            (None, Some(_), Some(_)) => Err(shared(to, "which")),
            (None, Some(_), None) if pole(from).is_some() => Err(shared(from, "what the link is")),
            (None, relay, pole) => relay.or(pole).ok_or_else(|| unknown("meter or pole", to)),
        }?;
        Ok(if end == LinkEnd::Meter(sender) { Ends::OneMeter } else { Ends::Link(sender, end) })
    }
}
