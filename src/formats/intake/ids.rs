//! Settles the ids once a file's sites are known.

use super::records::Intake;
use crate::error::Result;
use crate::formats::text::quoted;
use std::collections::HashMap;

/// Gives each site its id from the best column that is complete and unique, or else its number.
pub(super) fn settle(intake: &mut Intake) -> Result<()> {
    let mut spares = std::mem::take(&mut intake.spare_ids).into_iter();
    let mut doubt = None;
    let mut outcome = "ids numbered from 1".to_owned();
    let mut is_settled = false;
    for column in intake.labels.ids.clone() {
        let name = quoted(&intake.labels.names[column]);
        if intake.labels.ids_are_certain {
            check_certain(intake)?;
            if intake.options().skip_bad_rows {
                let faults = faults(intake).collect();
                intake.remove("empty or repeated id", faults);
            }
        } else if let Some((index, fault)) = { faults(intake).next() } {
            let (unit, place) = (intake.unit, intake.origins[index].place);
            doubt.get_or_insert(format!(
                "{name} does not tell the sites apart ({unit} {place}: {fault})"
            ));
            if let Some(mut next) = spares.next() {
                for (site, origin) in intake.sites.iter_mut().zip(&intake.origins) {
                    site.id = std::mem::take(&mut next[origin.number - 1]).into();
                }
            }
            continue;
        }
        (outcome, is_settled) = (format!("ids from {name}"), true);
        break;
    }
    if !is_settled {
        for (site, origin) in intake.sites.iter_mut().zip(&intake.origins) {
            site.id = origin.number.to_string();
        }
    }
    if let Some(doubt) = doubt {
        intake.warn(format!("{doubt}, so the {}s have {outcome}", intake.kind));
    }
    intake.note(outcome);
    Ok(())
}

/// Refuses faults in a column that cannot give way. The sites are good, so leaving them out is
/// not among the remedies.
pub(super) fn check_certain(intake: &Intake) -> Result<()> {
    let labels = &intake.labels;
    if !labels.ids_are_certain || labels.ids.is_empty() || intake.options().skip_bad_rows {
        return Ok(());
    }
    let Some((index, fault)) = faults(intake).next() else { return Ok(()) };
    let cause = format!(
        "{fault}; mend it, number the sites with `import {}`, or name another column with `{}`",
        intake.flag("number-ids"),
        intake.flag("id-column")
    );
    Err(intake.error_at(intake.origins[index].place, cause))
}

/// The index of each site whose id is empty or was used before, with the fault.
fn faults<'a>(intake: &'a Intake) -> impl Iterator<Item = (usize, String)> + 'a {
    let mut first_use = HashMap::with_capacity(intake.sites.len());
    intake.sites.iter().enumerate().filter_map(move |(index, site)| {
        if site.id.is_empty() {
            return Some((index, "the id is empty".to_owned()));
        }
        let first = *first_use.entry(site.id.as_str()).or_insert(index);
        (first != index).then(|| {
            let (id, place) = (quoted(&site.id), intake.origins[first].place);
            (index, format!("duplicate id: {id} is also at {} {place}", intake.unit))
        })
    })
}
