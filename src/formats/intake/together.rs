//! What the meters' file and the poles' show about each other.

use super::records::Intake;
use super::screen::swap_flags;
use super::spread::{Spread, swapped};
use crate::error::{Error, Result};
use crate::instance::crs::{Crs, Shift};
use crate::instance::{Kind, check_compatible};

/// Puts bare pairs in the one order that brings them near the sites of the other file.
pub(in crate::formats) fn settle_order(intake: &mut Intake, other: Option<&Spread>) -> Result<()> {
    let own = intake.order_is_open.then(|| Spread::around(&intake.sites, intake.crs()));
    let Some(own) = own.flatten() else { return Ok(()) };
    let fits = |at| other.is_some_and(|it| it.local == own.local && it.is_near(at, 0.0));
    let north_first = fits(own.swapped_middle);
    if north_first == fits(own.middle) {
        let flag = intake.flag("pair-order");
        return Err(intake.error(format!(
            "its positions are bare pairs, and nothing shows which number is north; give \
             `import {flag} lat-lon` or `{flag} lon-lat`"
        )));
    }
    if north_first {
        intake.sites.iter_mut().for_each(|site| site.position = swapped(site.position));
    }
    intake.note(format!(
        "{} first, as the other file shows",
        if north_first { "north" } else { "east" }
    ));
    intake.order_is_open = false;
    Ok(())
}

/// Refuses files that cannot be placed rightly relative to each other, or lie far apart.
pub(in crate::formats) fn check(
    mut intakes: [&mut Intake; 2],
    spreads: [&Spread; 2],
) -> Result<()> {
    check_compatible(intakes[0].crs(), intakes[1].crs())?;
    if intakes[0].crs() != intakes[1].crs() {
        for intake in &mut intakes {
            let doubt = check_shift(intake.crs(), intake.kind).map_err(|cause| {
                intake.error(format!("the files are in different systems, and {cause}"))
            })?;
            if let Some(doubt) = doubt {
                intake.warn(format!(
                    "{doubt}; check on a map that the poles line up with the meters"
                ));
            }
        }
    }
    let [meters, poles] = spreads;
    if meters.is_near(poles.middle, poles.radius_m) {
        return Ok(());
    }
    let mending_swap = |(own, other): (usize, usize)| {
        let (intake, spread) = (&intakes[own], spreads[own]);
        let flags = swap_flags(intake, |name| format!("--{}s-{name}", intake.kind));
        let mends = spreads[other].is_near(spread.swapped_middle, spread.radius_m);
        mends.then(|| format!("if in the {}s, {flags}", intake.kind))
    };
    let swaps = Vec::from_iter([(1, 0), (0, 1)].into_iter().filter_map(mending_swap));
    let in_degrees = intakes.iter().all(|intake| intake.crs().is_geographic());
    let advice = if swaps.is_empty() {
        "if their systems or units differ, give `import --meters-crs` and `--poles-crs`".to_owned()
    } else {
        let axes = if in_degrees { "latitude and longitude" } else { "x and y" };
        format!("{axes} are swapped in one of them; {}", swaps.join("; "))
    };
    let gap_m = meters.distance_to(poles.middle) - meters.radius_m - poles.radius_m;
    Err(Error::Usage(format!(
        "the meters in {} and the poles in {} lie far apart, by {:.0} km: {advice}",
        intakes[0].file().display(),
        intakes[1].file().display(),
        gap_m / 1e3
    )))
}

/// The one rule for moving sites from their own datum to another, on import and on export: an
/// unknown shift is refused, and an approximate one gives a warning.
pub(crate) fn check_shift(crs: &Crs, kind: Kind) -> Result<Option<String>, String> {
    match crs.shift() {
        // An assumed shift is told whenever its file is read.
        Shift::Known | Shift::Assumed => Ok(None),
        Shift::Approximate => Ok(Some(format!(
            "the {kind}s are on an older datum, whose shift to WGS 84 is approximate"
        ))),
        Shift::Unknown => {
            let terms = crs.definition().unwrap_or_default().split(' ');
            let known = Vec::from_iter(terms.filter(|term| !term.starts_with("+shift="))).join(" ");
            Err(format!(
                "the shift between the datums of the {kind}s and of WGS 84 is not known; convert \
                 the file in a GIS, or put the shift in metres into `import --{kind}s-crs '{} \
                 +towgs84=DX,DY,DZ'`",
                known.replace('\'', r"'\''")
            ))
        }
    }
}
