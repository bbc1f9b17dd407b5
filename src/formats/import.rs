//! From a user's files to an instance, with an account of what was read.

use super::input::Input;
use super::intake::account::Account;
use super::intake::records::Intake;
use super::intake::screen::{screen, stop_at_bad_rows};
use super::intake::source::Source;
use super::intake::survey::columns::LINK_HEADER;
use super::intake::survey::rates::SignalCurve;
use super::intake::survey::{Survey, Surveyed, UNMEASURED};
use super::intake::together;
use super::readers;
use crate::error::{Error, Result};
use crate::instance::{Instance, Kind};

pub(crate) struct Imported {
    pub instance: Instance,
    /// For the meters, then the poles.
    pub accounts: [Account; 2],
    pub link_account: Account,
}

impl Imported {
    /// Prints the warnings, once each where one file was read for both kinds.
    pub fn warn(&self) {
        let mut told = std::collections::HashSet::new();
        let warnings =
            self.accounts.iter().chain([&self.link_account]).flat_map(|account| &account.warnings);
        for warning in warnings.filter(|warning| told.insert(*warning)) {
            eprintln!("warning: {warning}");
        }
    }

    /// Reads the links between the sites. Without a `curve`, signal strengths are refused.
    pub fn with_links(self, source: &Source, curve: Option<SignalCurve>) -> Result<Self> {
        let mut intake = Intake::new(source, Kind::Meter);
        intake.links = Some(Survey::new(&self.instance, source, curve.map(|it| it as _)));
        let mut intake = read(intake)?;
        if let Some(Err(doubt)) = intake.links.as_mut().map(Survey::check) {
            return Err(intake.error_at(doubt.place, doubt.cause));
        }
        stop_at_bad_rows(&intake)?;
        let surveyed = intake.links.take().and_then(Survey::finish);
        let Surveyed { links, rows, how, merged_by, warnings } =
            surveyed.ok_or_else(|| intake.error("holds no links"))?;
        warnings.into_iter().for_each(|warning| intake.warn(warning));
        if let Some(skipped) = intake.account.skipped.get(UNMEASURED) {
            let (count, first) = (skipped.count, &skipped.examples[0]);
            intake
                .warn(format!("rows with no measurement are left out: {count} (first at {first})"));
        }
        if rows == 0 && !source.is_in_folder() {
            intake.warn("has no rows of links");
        }
        let mut link_account = intake.account;
        let instance = self.instance.with_links(links)?;
        let count = instance.links().unwrap_or_default().len();
        let plural = if count == 1 { "" } else { "s" };
        link_account.merged = (count < rows)
            .then(|| format!("{rows} rows became {count} link{plural}, by {merged_by}"));
        link_account.readings.insert(LINK_HEADER[3], how);
        Ok(Self { instance, link_account, ..self })
    }
}

/// Reads the meters from the first source and the poles from the second.
pub(crate) fn import(name: &str, sources: [&Source; 2]) -> Result<Imported> {
    let mut meters = read(Intake::new(sources[0], Kind::Meter))?;
    // A file of bare pairs waits for the other file to settle their order.
    let mut meter_spread = if meters.order_is_open { None } else { screen(&mut meters)? };
    let mut poles = read(Intake::new(sources[1], Kind::Pole))?;
    together::settle_order(&mut poles, meter_spread.as_ref())?;
    let pole_spread = screen(&mut poles)?;
    if meters.order_is_open {
        together::settle_order(&mut meters, pole_spread.as_ref())?;
        meter_spread = screen(&mut meters)?;
    }
    if let (Some(meter_spread), Some(pole_spread)) = (&meter_spread, &pole_spread) {
        together::check([&mut meters, &mut poles], [meter_spread, pole_spread])?;
    }
    let details = std::mem::take(&mut poles.details);
    let asks_details = sources[1].details.columns().iter().any(Option::is_some);
    if asks_details && details.is_empty() && pole_spread.is_some() {
        return Err(poles.error("has no columns to take costs, existing DAPs or heights from"));
    }
    let ((mut meters, meter_account), (mut poles, pole_account)) =
        (meters.finish(), poles.finish());
    if meters.sites.is_empty() {
        meters.crs = poles.crs.clone();
    } else if poles.sites.is_empty() {
        poles.crs = meters.crs.clone();
    }
    let mut instance = Instance::from_layers(name, meters, poles)?;
    if !details.is_empty() {
        instance = instance.with_pole_details(details)?;
    }
    if let Some(credit) = meter_account.credit.or(pole_account.credit) {
        instance = instance.credited(credit);
    }
    Ok(Imported {
        instance,
        accounts: [meter_account, pole_account],
        link_account: Account::default(),
    })
}

fn read(mut intake: Intake) -> Result<Intake> {
    let file = intake.file();
    if !std::fs::metadata(file).map_err(Error::io(file))?.is_file() {
        return Err(Error::in_file(file, "is a folder or a pipe, where a file is needed"));
    }
    readers::read(&mut intake, Input { file, unpacked: None })?;
    Ok(intake)
}
