//! A column of costs.

use super::quantity::{Column, Doubt, Reading, UnitChoice, cell_is};
use super::source::Source;
use crate::formats::text::quoted;
use crate::formats::value::cell::Cell;
use crate::formats::value::money::Money;
use crate::formats::value::number::{DecimalMark, Evidence};
use crate::formats::value::unit::Unit;
use crate::formats::value::written::{Written, is_all_nines, is_unknown};
use crate::instance::PoleDetails;

const FLAG: &str = "--cost-unit CURRENCY";
const DECIMAL_ADVICE: &str = "give `import --cost-decimal comma` or `--cost-decimal point`, which \
    is `--decimal` for this column alone";

/// What the rest of a table shows of its decimal mark.
#[derive(Clone, Copy, Default)]
pub(in crate::formats) struct MarkHint {
    pub certain: Option<DecimalMark>,
    /// A point is decimal unless something shows otherwise, as it is between commas.
    pub point_is_usual: bool,
}

struct Costs<'a> {
    heading: &'a str,
    source: &'a Source,
    /// The decimal mark that the user stated, or that a cell of the column shows.
    mark: Option<DecimalMark>,
    hint: MarkHint,
    choice: UnitChoice,
    by_heading: Option<Money>,
    /// What the flag and the cells so far say of the currency.
    currency: Option<Money>,
    /// The first label, and whether it is a format that is not understood.
    first_label: Option<(String, bool)>,
}

/// A cost for each pole. `has_dap` tells by its index whether a pole needs none.
pub(super) fn read(
    mut column: Column,
    source: &Source,
    hint: MarkHint,
    has_dap: impl Fn(usize) -> bool,
) -> Result<Reading<f64>, Doubt> {
    let (heading, flags) = (column.heading, &source.details);
    if flags.cost_unit.is_some() {
        column.drop_common_format();
    }
    let shown = column.cells.iter().find_map(|(_, cell)| match Written::of(cell)?.evidence() {
        Evidence::Certain(mark) => Some(mark),
        _ => None,
    });
    let by_heading = Money::of_heading(heading).filter(|_| flags.cost_unit.is_none());
    let [heading_unit, flag_unit] =
        [&by_heading, &flags.cost_unit].map(|it| Some(it.as_ref()?.unit));
    let mut reader = Costs {
        heading,
        source,
        mark: flags.cost_decimal.or(shown).or(source.options.decimal),
        hint,
        choice: UnitChoice::new((heading, heading_unit), (FLAG, flag_unit), Unit::ONES),
        by_heading,
        currency: flags.cost_unit.clone(),
        first_label: None,
    };
    let costs = column.cells.iter().map(|(place, cell)| reader.read(*place, cell));
    let costs = costs.collect::<Result<Vec<_>, _>>()?;
    reader.choice.check()?;

    let (mut how, mut warnings) = (reader.how(), Vec::from_iter(reader.choice.overruled()));
    let for_new_daps = || (0..costs.len()).filter(|&at| !has_dap(at));
    let default = flags.default_cost.unwrap_or(PoleDetails::default().cost);
    match column.counted(for_new_daps().filter(|&at| costs[at] == Ok(None))) {
        Some(poles) if flags.default_cost.is_some() => {
            how += &format!("; {default} by --default-cost for {poles}");
        }
        Some(poles) => {
            let prices = for_new_daps().filter_map(|at| *costs[at].as_ref().ok()?);
            let least = prices.filter(|&it| it > 0.0).reduce(f64::min);
            let is_cheapest = least.is_some_and(|it| it > default);
            let effect = if is_cheapest { ", which makes such a pole the cheapest" } else { "" };
            warnings.push(format!(
                "the cost is empty, and so is {default}, for {poles}{effect}; `import \
                 --default-cost` sets another"
            ));
        }
        None => {}
    }
    let checked = |cost: Result<Option<f64>, String>| {
        let cost = cost?.unwrap_or(default);
        PoleDetails::default().with_cost(cost).check().map(|()| cost)
    };
    Ok(Reading { values: costs.into_iter().map(checked).collect(), how, warnings })
}

impl Costs<'_> {
    /// The inner error is a fault of this row alone.
    fn read(&mut self, place: u64, cell: &Cell) -> Result<Result<Option<f64>, String>, Doubt> {
        if is_unknown(cell) {
            return Ok(Ok(None));
        }
        let heading = self.heading;
        let fault = |why: &str| format!("{}, {why}", cell_is(heading, cell));
        let doubt = |why: String| Doubt { place, cause: fault(&why) };
        let Some(written) = Written::of(cell).filter(|it| it.readings().next().is_some()) else {
            return Ok(Err(fault("which is not a decimal number")));
        };
        let money = Money::of_label(&written.label);
        if money.is_none() && !written.is_format {
            return Ok(Err(fault("which is not a decimal number in a known currency")));
        }
        let own = money.as_ref().filter(|_| !written.label.is_empty());
        if !written.label.is_empty() {
            self.check_currency(&written.label, own).map_err(doubt)?;
        }
        let Some(number) = written.under(self.mark_of(&written).map_err(doubt)?) else {
            return Ok(Err(fault("with another decimal mark than the rest of the column")));
        };
        let is_stand_in = number < 0.0 && is_all_nines(number);
        let own = own.map(|it| it.unit);
        Ok(Ok((!is_stand_in).then(|| self.choice.convert((place, cell), number, own))))
    }

    /// `money` is `None` for a format that is not understood, which only agrees with itself.
    fn check_currency(&mut self, label: &str, money: Option<&Money>) -> Result<(), String> {
        let mixed = || match self.source.details.cost_unit {
            Some(_) => "in another currency than --cost-unit says; convert it".to_owned(),
            None => "in another currency than the rows above; convert them to one".to_owned(),
        };
        let (first, is_odd) = self.first_label.get_or_insert((label.to_owned(), money.is_none()));
        if (*is_odd || money.is_none()) && first != label {
            return Err(mixed());
        }
        let Some(money) = money else { return Ok(()) };
        let so_far = self.currency.take().unwrap_or_else(|| money.clone());
        self.currency = Some(so_far.and(money).ok_or_else(mixed)?);
        match self.by_heading.clone().map(|it| it.and(money)) {
            Some(None) => Err(format!(
                "in another currency than its heading says; name the right one with `import {FLAG}`"
            )),
            _ => Ok(()),
        }
    }

    fn mark_of(&self, written: &Written) -> Result<DecimalMark, String> {
        let seen = match (self.mark, written.evidence()) {
            (Some(mark), _) => return Ok(mark),
            (None, Evidence::Ambiguous(seen)) => seen,
            (None, _) => return Ok(DecimalMark::Point),
        };
        // Coordinates often come from another program than prices, and few prices have three
        // decimals. Only a folder's bare numbers are known to be written like its coordinates.
        let is_like_table = self.source.is_in_folder() && written.label.is_empty();
        let usual = (self.hint.point_is_usual && seen == DecimalMark::Point).then_some(seen);
        let mark = self.hint.certain.or(usual).filter(|&it| it != seen || is_like_table);
        mark.ok_or(format!("whose mark could be decimal or group thousands; {DECIMAL_ADVICE}"))
    }

    fn how(&self) -> String {
        let heading = quoted(self.heading);
        if self.choice.is_assumed() {
            return format!("from {heading}");
        }
        let named = [&self.currency, &self.by_heading].into_iter().flatten();
        let currency = named.filter_map(|it| it.currency.as_ref()).min_by_key(|it| it.1.len());
        let name = |unit: Unit| match currency {
            Some((currency, _)) if unit == Unit::ONES => currency.clone(),
            Some((currency, _)) => format!("{} of {currency}", unit.name),
            None => unit.name.to_owned(),
        };
        format!("from {heading} {}", self.choice.told(name))
    }
}
