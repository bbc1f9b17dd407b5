//! Which columns of a survey hold a link's ends, and what was measured on it.

use super::headings::{self, Meaning};
use crate::error::{Error, Result};
use crate::formats::intake::names::{asked_column, find, listed, words};
use crate::formats::intake::network_flags::Measure;
use crate::formats::intake::source::Source;
use crate::formats::text::quoted;

/// The header of a folder's `links.csv`.
pub(in crate::formats) const LINK_HEADER: [&str; 4] = ["from", "to", "kind", "packet_error_rate"];
/// The spellings of the first three, best first.
const SPELLINGS: [&str; 3] = [
    "from fromid source sourceid src srcid sender transmitter txid tx",
    "to toid target targetid dst dstid dest destination receiver rxid rx",
    "kind tokind",
];
/// These go before every other name for a measure. A shapefile cuts names to ten letters.
const RATE_SPELLINGS: [&str; 4] = ["packeterrorrate", "packeterr", "errorrate", "per"];
const MEASURE_ADVICE: &str = "`--links-measure error|delivery|signal`";

#[derive(Clone, Copy, Debug)]
pub(in crate::formats) struct LinkColumns {
    pub(super) from: usize,
    pub(super) to: usize,
    /// It says what `to` is. Without it the ids must tell.
    pub(super) kind: Option<usize>,
    /// The rate, the signal, or the packets received or lost.
    pub value: usize,
    pub(super) holds: Holds,
}

/// What the column of values holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Holds {
    ErrorRates { is_assumed: bool },
    DeliveryRatios,
    Signals,
    Counts { sent: usize, are_lost: bool },
}

impl LinkColumns {
    pub fn find(source: &Source, names: &[String]) -> Result<Self> {
        let flags = &source.survey;
        let column = |role: usize, flag: &Option<String>| -> Result<Option<usize>> {
            Ok(asked_column(&source.file, names, flag.as_deref())?.or_else(|| spelled(names, role)))
        };
        let needed = |role: usize, flag| {
            column(role, flag)?.ok_or_else(|| {
                let (usual, found) = (LINK_HEADER[role], listed(names));
                let advice = format!("name it with `import --links-{usual}-column`");
                Error::in_file(
                    &source.file,
                    format!("has no column `{usual}` among {found}; {advice}"),
                )
            })
        };
        let (from, to) = (needed(0, &flags.from_column)?, needed(1, &flags.to_column)?);
        let kind = column(2, &flags.kind_column)?;
        let (value, holds) = Search { source, names, ends: [from, to] }.measure()?;
        Ok(Self { from, to, kind, value, holds })
    }

    /// How many of these names a survey's header would have.
    pub fn likeness(source: &Source, names: &[String]) -> usize {
        let flags = &source.survey;
        let asked =
            [&flags.from_column, &flags.to_column, &flags.rate_column].into_iter().flatten();
        asked.filter(|it| it.parse::<usize>().is_err()).filter_map(|it| find(names, it)).count()
            + (0..SPELLINGS.len()).filter_map(|role| spelled(names, role)).count()
            + names.iter().filter_map(|name| headings::known(name)).count()
    }

    pub fn all(self) -> impl Iterator<Item = usize> {
        let sent = if let Holds::Counts { sent, .. } = self.holds { Some(sent) } else { None };
        [self.from, self.to, self.value].into_iter().chain(self.kind).chain(sent)
    }
}

fn spelled(names: &[String], role: usize) -> Option<usize> {
    let spellings = Vec::from_iter(names.iter().map(|name| words(name).concat()));
    SPELLINGS[role].split(' ').find_map(|usual| spellings.iter().position(|it| it == usual))
}

struct Search<'a> {
    source: &'a Source,
    names: &'a [String],
    ends: [usize; 2],
}

impl Search<'_> {
    fn error(&self, cause: String) -> Error {
        Error::in_file(&self.source.file, cause)
    }

    fn asked(&self, flag: &Option<String>) -> Result<Option<usize>> {
        asked_column(&self.source.file, self.names, flag.as_deref())
    }

    /// The measure that the flags ask for, or else the most direct one that the table has.
    fn measure(&self) -> Result<(usize, Holds)> {
        let flags = &self.source.survey;
        if let Some(column) = self.asked(&flags.rate_column)? {
            return self.named(column);
        }
        let asks_counts = [&flags.sent_column, &flags.received_column, &flags.lost_column];
        let wanted = asks_counts.iter().any(|it| it.is_some()).then_some(Measure::Counts);
        let wanted = wanted.or(flags.measure);
        let single = |meaning, holds| -> Result<_> {
            Ok(self.only(meaning, "rate")?.map(|column| (column, holds)))
        };
        for measure in [Measure::Error, Measure::Delivery, Measure::Counts, Measure::Signal] {
            let found = match measure {
                _ if wanted.is_some_and(|it| it != measure) => None,
                Measure::Error => single(Meaning::Error, Holds::ErrorRates { is_assumed: false })?,
                Measure::Delivery => single(Meaning::Delivery, Holds::DeliveryRatios)?,
                Measure::Counts => self.counts(None)?,
                Measure::Signal => single(Meaning::Signal, Holds::Signals)?,
            };
            if let Some(found) = found {
                return Ok(found);
            }
        }
        Err(self.missing())
    }

    fn missing(&self) -> Error {
        self.error(format!(
            "the rate is missing: {} are not enough. Add a column `packet_error_rate`, name one with \
             `import --links-rate-column` and {MEASURE_ADVICE}, or name counts of packets with \
             `--links-sent-column` and `--links-received-column`",
            listed(self.names)
        ))
    }

    /// The column whose name has this meaning. `word` is that of the flag that picks among several.
    fn only(&self, meaning: Meaning, word: &str) -> Result<Option<usize>> {
        let fits = |at: &usize| {
            !self.ends.contains(at) && headings::known(&self.names[*at]) == Some(meaning)
        };
        let mut found = Vec::from_iter((0..self.names.len()).filter(fits));
        let has_name = |usual: &str, at: &usize| {
            let mut words = words(&self.names[*at]);
            words.retain(|it| it != "percent" && it != "pct");
            words.concat() == usual
        };
        if let Some(best) = RATE_SPELLINGS.iter().find(|it| found.iter().any(|at| has_name(it, at)))
        {
            found.retain(|at| has_name(best, at));
            found.truncate(1);
        }
        if found.len() > 1 {
            let names = listed(&Vec::from_iter(found.iter().map(|&at| self.names[at].clone())));
            let advice = format!("name one with `import --links-{word}-column`");
            return Err(self.error(format!("the measure could be any of {names}; {advice}")));
        }
        Ok(found.pop())
    }

    /// `outcome` is a column of packets that are received or lost, and whether they are lost.
    fn counts(&self, outcome: Option<(usize, bool)>) -> Result<Option<(usize, Holds)>> {
        let flags = &self.source.survey;
        let sent = match self.asked(&flags.sent_column)? {
            None => self.only(Meaning::Sent, "sent")?,
            asked => asked,
        };
        let Some(sent) = sent else { return Ok(None) };
        let mut outcome = outcome
            .or(self.asked(&flags.received_column)?.map(|it| (it, false)))
            .or(self.asked(&flags.lost_column)?.map(|it| (it, true)));
        for (meaning, word) in [(Meaning::Received, "received"), (Meaning::Lost, "lost")] {
            if outcome.is_none() {
                outcome = self.only(meaning, word)?.map(|it| (it, meaning == Meaning::Lost));
            }
        }
        Ok(outcome.map(|(column, are_lost)| (column, Holds::Counts { sent, are_lost })))
    }

    /// What the column that the user named holds: what the flag says, or else its heading.
    fn named(&self, column: usize) -> Result<(usize, Holds)> {
        let hints = headings::hinted(&self.names[column]);
        let holds = match (self.source.survey.measure, &hints[..]) {
            (Some(Measure::Error), _) | (None, [Meaning::Error]) => {
                Holds::ErrorRates { is_assumed: false }
            }
            (Some(Measure::Delivery), _) | (None, [Meaning::Delivery]) => Holds::DeliveryRatios,
            (Some(Measure::Signal), _) | (None, [Meaning::Signal]) => Holds::Signals,
            (None, []) => Holds::ErrorRates { is_assumed: true },
            (Some(Measure::Counts), _) | (None, [Meaning::Received | Meaning::Lost]) => {
                let are_lost = hints == [Meaning::Lost];
                // With nothing to be a count of, `lost` or `received` is a share.
                let share = match &hints[..] {
                    [Meaning::Lost] => Some(Holds::ErrorRates { is_assumed: false }),
                    [Meaning::Received] => Some(Holds::DeliveryRatios),
                    _ => None,
                };
                let counts = self.counts(Some((column, are_lost)))?;
                return counts.or(share.map(|it| (column, it))).ok_or_else(|| self.missing());
            }
            (None, _) => {
                return Err(self.error(format!(
                    "by its name, {} is not plainly an error rate, a delivery ratio or a signal in \
                     dBm; if it is one, say which with {MEASURE_ADVICE}",
                    quoted(&self.names[column])
                )));
            }
        };
        Ok((column, holds))
    }
}
