//! Links between the sites of an instance, from records that name their ends by id.

pub(in crate::formats) mod columns;
mod ends;
mod headings;
pub(crate) mod rates;

use super::names::stated_kind;
use super::network_flags::Merge;
use super::quantity::Doubt;
use super::source::Source;
use crate::error::Result;
use crate::formats::text::quoted;
use crate::formats::value::cell::Cell;
use crate::instance::{Instance, Link};
use columns::{Holds, LinkColumns};
use ends::{Ends, Sites};
use rates::{Rates, SignalCurve};

/// Why a row is left out that should have had a rate.
pub(in crate::formats) const UNMEASURED: &str = "no measurement";

/// The rows that have been read so far.
pub(in crate::formats) struct Survey<'a> {
    source: &'a Source,
    sites: Sites<'a>,
    curve: Option<SignalCurve<'a>>,
    reader: Option<(LinkColumns, Rates<'a>)>,
    rows: Vec<Link>,
    /// For each row, where rows are merged by their mean.
    weights: Vec<f64>,
}

/// A survey's links, and what there is to tell of them.
pub(in crate::formats) struct Surveyed {
    /// Rows for the same two sites may remain, of which [`Instance::with_links`] keeps the worst.
    pub links: Vec<Link>,
    pub rows: usize,
    pub how: String,
    pub merged_by: &'static str,
    pub warnings: Vec<String>,
}

impl<'a> Survey<'a> {
    pub fn new(instance: &'a Instance, source: &'a Source, curve: Option<SignalCurve<'a>>) -> Self {
        let sites = Sites::new(instance, source.options.written_by_us);
        Self { source, sites, curve, reader: None, rows: Vec::new(), weights: Vec::new() }
    }

    /// Returns the columns whose cells are asked for.
    pub fn name_columns(&mut self, names: &[String]) -> Result<Vec<usize>> {
        let columns = LinkColumns::find(self.source, names)?;
        self.reader = Some((columns, Rates::new((columns, names), self.source, self.curve)));
        Ok(columns.all().collect())
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// Takes one record. Returns the reason if it is of no use, and an error if it is wrong.
    pub fn add<'c>(
        &mut self,
        place: u64,
        cell: impl Fn(usize) -> Cell<'c>,
    ) -> Result<Option<&'static str>, String> {
        let (columns, rates) =
            self.reader.as_mut().ok_or("this format has no columns for links")?;
        let kind = columns.kind.map(&cell).filter(|it| !it.spelled().is_empty());
        let kind = kind.map(|cell| stated_kind(&cell.spelled()));
        let (from, to) = (cell(columns.from), cell(columns.to));
        // A folder has no summary in which to count rows, so it holds only links.
        let (from, to) = (from.spelled(), to.spelled());
        let (from, to) =
            match (self.sites.ends(&from, &to, kind.transpose()?)?, self.source.is_in_folder()) {
                (Ends::Link(from, to), _) => (from, to),
                (Ends::TwoPoles, false) => return Ok(Some("between poles")),
                (Ends::OneMeter, false) => return Ok(Some("from a meter to itself")),
                (Ends::TwoPoles, true) => {
                    let [from, to] = [from, to].map(|id| quoted(&id));
                    return Err(format!(
                        "{from} and {to} are both poles, and a link needs a meter"
                    ));
                }
                (Ends::OneMeter, true) => {
                    return Err("a meter cannot have a link to itself".to_owned());
                }
            };
        let Some((rate, weight)) = rates.read(place, cell)? else { return Ok(Some(UNMEASURED)) };
        self.rows.push(Link::new(from, to, rate));
        if self.source.survey.merge == Merge::Mean {
            self.weights.push(weight);
        }
        Ok(None)
    }

    /// Refuses a survey whose unit or measure is in doubt.
    pub fn check(&mut self) -> Result<(), Doubt> {
        self.reader.as_mut().map_or(Ok(()), |(_, rates)| rates.check())
    }

    /// `None` if the file had no columns of links.
    pub fn finish(self) -> Option<Surveyed> {
        let ((columns, rates), rows) = (self.reader?, self.rows.len());
        let lossy = self.rows.iter().filter(|link| link.packet_error_rate > 0.5).count();
        let (links, merged_by) = match (self.source.survey.merge, columns.holds) {
            (Merge::Worst, _) => {
                (self.rows, "the worst of each (--links-merge mean takes the mean)")
            }
            (Merge::Mean, Holds::Counts { .. }) => {
                (means(self.rows, self.weights), "the mean of each, over all its packets")
            }
            (Merge::Mean, _) => (means(self.rows, self.weights), "the mean of each"),
        };
        let (how, warnings) = (rates.how(), rates.warnings(2 * lossy > rows));
        Some(Surveyed { links, rows, how, merged_by, warnings })
    }
}

/// One link for all rows between the same two sites, in either direction.
fn means(rows: Vec<Link>, weights: Vec<f64>) -> Vec<Link> {
    let mut rows = Vec::from_iter(rows.into_iter().map(Link::in_order).zip(weights));
    // The order of the rows must not change a sum's last digit.
    rows.sort_unstable_by_key(|(it, weight)| {
        (it.from, it.to, it.packet_error_rate.to_bits(), weight.to_bits())
    });
    let mean = |same: &[(Link, f64)]| {
        let lost: f64 = same.iter().map(|(link, weight)| link.packet_error_rate * weight).sum();
        let mean = lost / same.iter().map(|(_, weight)| weight).sum::<f64>();
        // Twelve digits drop the noise of the sum, which could lift a rate over a limit.
        let (first, rounded) = (same[0].0, format!("{mean:.11e}").parse().unwrap_or(mean));
        if same.len() == 1 { first } else { Link::new(first.from, first.to, rounded) }
    };
    rows.chunk_by(|(a, _), (b, _)| (a.from, a.to) == (b.from, b.to)).map(mean).collect()
}
