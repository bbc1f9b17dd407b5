//! From a user's files to an instance, with an account of what was read.

use super::input::Input;
use super::intake::account::Account;
use super::intake::links::LinkList;
use super::intake::records::Intake;
use super::intake::screen::{screen, stop_at_bad_rows};
use super::intake::source::Source;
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

    /// Reads the links between the sites.
    pub fn with_links(self, source: &Source) -> Result<Self> {
        let mut intake = Intake::new(source, Kind::Meter);
        intake.links = Some(LinkList::new(&self.instance, source));
        let intake = read(intake)?;
        stop_at_bad_rows(&intake)?;
        let (list, link_account) = (intake.links, intake.account);
        let links = list.filter(|list| list.columns.is_some()).map(|list| list.links);
        let links = links.ok_or_else(|| Error::in_file(&source.file, "holds no links"))?;
        Ok(Self { instance: self.instance.with_links(links)?, link_account, ..self })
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
    let asks_details = sources[1].detail_columns.iter().any(Option::is_some);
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
