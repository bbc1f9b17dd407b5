//! Whether a server's answer is whole. It may be a run of pages, one after another in the file.

use crate::error::Result;
use crate::formats::intake::records::Intake;
use serde_json::Value;

#[derive(Default)]
pub(super) struct Pages {
    /// The features so far.
    count: u64,
    /// How many the server says that it found.
    found: Option<u64>,
    /// What the last page says of further ones.
    is_cut_off: bool,
    has_next: bool,
}

impl Pages {
    /// `totals` and `links` are the members of OGC's and GeoServer's answers, `is_cut_off` Esri's.
    pub fn add(&mut self, count: usize, totals: [&Value; 2], links: &Value, is_cut_off: bool) {
        let mut links = links.as_array().into_iter().flatten();
        self.count += count as u64;
        self.found = totals.into_iter().map(Value::as_u64).fold(self.found, Option::max);
        self.is_cut_off = is_cut_off;
        self.has_next = count > 0 && links.any(|link| link["rel"] == "next");
    }

    pub fn check(&self, intake: &mut Intake) -> Result<()> {
        let count = self.count;
        if self.is_cut_off {
            return Err(intake.error(format!(
                "is incomplete: the server stopped at {count} features (exceededTransferLimit); \
                 download the whole layer, or append its other pages to the file"
            )));
        }
        match self.found {
            Some(found) if found > count => {
                intake.warn(format!(
                    "holds only {count} of the {found} features that the server found"
                ));
            }
            None if self.has_next => intake.warn(format!(
                "holds only {count} of the features that the server found, and links to a next page"
            )),
            _ => {}
        }
        Ok(())
    }
}
