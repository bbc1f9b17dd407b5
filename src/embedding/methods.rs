//! Built-in methods by name.

use crate::error::{Error, Result};
use crate::harness::suite::unknown_method;
use crate::methods::built_in_methods;
use crate::run::Method;

/// The built-in method of this name.
///
/// # Errors
/// If there is none, or this build leaves out its solver.
pub fn built_in_method(name: &str) -> Result<Box<dyn Method>> {
    let mut methods = built_in_methods();
    match methods.iter().position(|method| method.name() == name) {
        Some(place) => Ok(methods.swap_remove(place)),
        None => {
            let known = Vec::from_iter(methods.iter().map(|method| method.name()));
            Err(Error::Usage(unknown_method(name, &known)))
        }
    }
}
