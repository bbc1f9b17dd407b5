//! Links between the sites of an instance, from records that name their ends by id.

use super::names::{asked_column, kind_of, listed, words};
use super::source::Source;
use crate::error::{Error, Result};
use crate::formats::formula;
use crate::formats::text::quoted;
use crate::formats::value::cell::Cell;
use crate::formats::value::detail::share;
use crate::instance::{Instance, Kind, Link, LinkEnd, MeterIndex, PoleIndex};
use std::collections::HashMap;

/// The header of a folder's `links.csv`.
pub(in crate::formats) const LINK_HEADER: [&str; 4] = ["from", "to", "kind", "packet_error_rate"];
/// For each of those columns, its word in a flag and its spellings, best first.
const SPELLINGS: [(&str, &[&str]); 4] = [
    ("from", &["from", "fromid", "source", "sourceid"]),
    ("to", &["to", "toid", "target", "targetid"]),
    ("kind", &["kind", "tokind"]),
    // A shapefile cuts names to ten letters.
    ("rate", &["packeterrorrate", "packeterr", "errorrate", "per"]),
];

#[derive(Clone, Copy, Debug)]
pub(in crate::formats) struct LinkColumns {
    from: usize,
    to: usize,
    /// It says what `to` is. Without it the ids must tell.
    kind: Option<usize>,
    pub rate: usize,
    in_percent: bool,
}

impl LinkColumns {
    pub fn find(source: &Source, names: &[String]) -> Result<Self> {
        let is_percent = |word: &String| word == "percent" || word == "pct";
        let spelling =
            |name: &String| String::from_iter(words(name).into_iter().filter(|it| !is_percent(it)));
        let spellings = Vec::from_iter(names.iter().map(spelling));
        let column = |role: usize| -> Result<Option<usize>> {
            let spelled = |usual: &&str| spellings.iter().position(|it| it == usual);
            let asked = asked_column(&source.file, names, source.link_columns[role].as_deref())?;
            Ok(asked.or_else(|| SPELLINGS[role].1.iter().find_map(spelled)))
        };
        let needed = |role: usize| {
            column(role)?.ok_or_else(|| {
                let (usual, word, found) = (LINK_HEADER[role], SPELLINGS[role].0, listed(names));
                let cause = format!("has no column `{usual}` among {found}; name it with `import --links-{word}-column`");
                Error::in_file(&source.file, cause)
            })
        };
        let (from, to, kind, rate) = (needed(0)?, needed(1)?, column(2)?, needed(3)?);
        let in_percent = names[rate].contains('%') || words(&names[rate]).iter().any(is_percent);
        Ok(Self { from, to, kind, rate, in_percent })
    }

    pub fn all(self) -> impl Iterator<Item = usize> {
        [self.from, self.to, self.rate].into_iter().chain(self.kind)
    }
}

/// The links that have been read so far.
pub(in crate::formats) struct LinkList<'a> {
    /// The places of the meters, then of the poles, by id.
    places: [HashMap<&'a str, usize>; 2],
    is_escaped: bool,
    pub columns: Option<LinkColumns>,
    pub links: Vec<Link>,
}

impl<'a> LinkList<'a> {
    pub fn new(instance: &'a Instance, source: &Source) -> Self {
        let places = |kind| instance.sites(kind).iter().map(|it| it.id.as_str()).zip(0..).collect();
        let (places, is_escaped) =
            ([Kind::Meter, Kind::Pole].map(places), source.options.written_by_us);
        Self { places, is_escaped, columns: None, links: Vec::new() }
    }

    /// Takes one record, or says what is wrong with it.
    pub fn add<'c>(&mut self, cell: impl Fn(usize) -> Cell<'c>) -> Result<(), String> {
        let columns = self.columns.ok_or("this format has no columns for links")?;
        let kind = columns.kind.map(&cell).filter(|it| !it.spelled().is_empty()).map(|cell| {
            let word = cell.spelled();
            kind_of(&word)
                .ok_or_else(|| format!("the kind {} is neither meter nor pole", quoted(&word)))
        });
        let (from, to) = self.ends(
            &cell(columns.from).spelled(),
            &cell(columns.to).spelled(),
            kind.transpose()?,
        )?;
        let rate = cell(columns.rate);
        let rate = share(&rate, columns.in_percent).ok_or_else(|| {
            format!("the packet error rate {} is not a number", quoted(&rate.spelled()))
        })?;
        let link = Link::new(from, to, rate);
        link.check().map(|()| self.links.push(link))
    }

    fn place(&self, kind: Kind, id: &str) -> Option<usize> {
        let id = if self.is_escaped { formula::unescape(id) } else { id };
        self.places[kind as usize].get(id).copied()
    }

    /// A link may also be written from its pole, if no meter has that id.
    fn ends(
        &self,
        from: &str,
        to: &str,
        kind: Option<Kind>,
    ) -> Result<(MeterIndex, LinkEnd), String> {
        let meter = |id| self.place(Kind::Meter, id).map(MeterIndex::new);
        let pole =
            |id| self.place(Kind::Pole, id).map(|place| LinkEnd::Pole(PoleIndex::new(place)));
        let unknown = |what: &str, id| format!("unknown id: no {what} is called {}", quoted(id));
        let Some(sender) = meter(from) else {
            let end = pole(from).ok_or_else(|| unknown("meter or pole", from))?;
            return match (meter(to), pole(to)) {
                (Some(sender), other) if other.is_none() || kind == Some(Kind::Meter) => {
                    Ok((sender, end))
                }
                (_, None) => Err(unknown("meter", to)),
                _ => Err(format!(
                    "{} and {} are both poles, and a link needs a meter",
                    quoted(from),
                    quoted(to)
                )),
            };
        };
        let end = match (kind, meter(to).map(LinkEnd::Meter), pole(to)) {
            (Some(Kind::Meter), end, _) => end.ok_or_else(|| unknown("meter", to)),
            (Some(Kind::Pole), _, end) => end.ok_or_else(|| unknown("pole", to)),
            (None, Some(_), Some(_)) => Err(format!(
                "{} is the id of a meter and of a pole, so a `kind` column must say which",
                quoted(to)
            )),
            (None, Some(_), None) if pole(from).is_some() => Err(format!(
                "{} is the id of a meter and of a pole, so a `kind` column must say what the link is",
                quoted(from)
            )),
            (None, relay, pole) => relay.or(pole).ok_or_else(|| unknown("meter or pole", to)),
        };
        Ok((sender, end?))
    }
}
