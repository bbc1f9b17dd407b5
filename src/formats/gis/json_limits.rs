//! Holds JSON to the limits on nesting and on sites, before any of it is parsed.

use crate::error::{Error, Result};
use crate::formats::limits::{self, MOST_DEPTH};
use crate::formats::text::line_of;
use std::path::Path;

pub(super) fn check(file: &Path, text: &str) -> Result<()> {
    // Features stand one after another, or in a list that is a member of their document.
    let (mut depth, mut documents, mut listed, mut in_list) = (0_usize, 0, 0, false);
    let mut bytes = text.bytes().enumerate();
    while let Some((offset, byte)) = bytes.next() {
        match byte {
            b'"' => {
                while let Some((_, letter)) = bytes.next().filter(|&(_, letter)| letter != b'"') {
                    if letter == b'\\' {
                        bytes.next();
                    }
                }
            }
            b'{' | b'[' if depth == MOST_DEPTH => {
                let cause = format!("JSON is nested past the limit of {MOST_DEPTH}");
                return Err(Error::at_line(file, line_of(text, offset), cause));
            }
            b'{' | b'[' => {
                depth += 1;
                documents += usize::from(depth == 1);
                if depth == 2 {
                    in_list = byte == b'[';
                }
            }
            b'}' | b']' => depth = depth.saturating_sub(1),
            b',' => listed += usize::from(depth == 2 && in_list),
            _ => {}
        }
    }
    limits::check_sites(file, listed.max(documents))
}
