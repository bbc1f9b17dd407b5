//! Answers in JSON. Unlike a plan file, one may be a bare list, and may have numbers for ids.

use crate::error::Result;
use crate::model::plan::file::PlanFile;
use serde_json::{Value, json};
use std::path::Path;

pub(super) fn parse(text: &str, file: &Path) -> Result<PlanFile> {
    let strict = PlanFile::parse(text, file);
    let mut answer = match strict.is_err().then(|| serde_json::from_str(text)) {
        Some(Ok(list @ Value::Array(_))) => json!({ "daps": list }),
        Some(Ok(other)) => other,
        _ => return strict,
    };
    let mut changed = text.trim_start().starts_with('[');
    for key in ["daps", "added_later", "routes"] {
        for item in answer.get_mut(key).and_then(Value::as_array_mut).into_iter().flatten() {
            changed |= match item {
                Value::Object(route) => route.values_mut().map(spell).filter(|&it| it).count() > 0,
                id => spell(id),
            };
        }
    }
    // Only the error of the text itself has the right line.
    if changed { PlanFile::parse(&answer.to_string(), file) } else { strict }
}

/// Turns a number into its text, and says whether it was one.
fn spell(id: &mut Value) -> bool {
    let Value::Number(number) = id else { return false };
    *id = number.to_string().into();
    true
}
