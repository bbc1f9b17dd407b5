//! One element of an SVG, with its attributes as numbers and colours.

use quick_xml::events::BytesStart;
use std::collections::HashMap;

pub(super) struct Element {
    pub name: String,
    pub text: String,
    attributes: HashMap<String, String>,
}

impl Element {
    pub fn of(tag: &BytesStart) -> Self {
        let attributes = tag.attributes().flatten();
        let attributes = attributes.map(|it| (it.key.0.to_owned(), it.value.into_owned()));
        Self {
            name: tag.name().0.to_owned(),
            text: String::new(),
            attributes: attributes.collect(),
        }
    }

    /// Empty if the element lacks it.
    pub fn get(&self, attribute: &str) -> &str {
        self.attributes.get(attribute).map_or("", String::as_str)
    }

    pub fn number(&self, attribute: &str) -> Option<f32> {
        self.get(attribute).parse().ok()
    }

    /// With 0 for each that the element lacks.
    pub fn numbers_of<const COUNT: usize>(&self, attributes: [&str; COUNT]) -> [f32; COUNT] {
        attributes.map(|it| self.number(it).unwrap_or(0.0))
    }

    /// All the numbers in an attribute such as `points` or `transform`.
    pub fn list(&self, attribute: &str) -> Vec<f32> {
        numbers_in(self.get(attribute))
    }

    /// Red, green and blue from 0 to 1, of a colour written `#rgb` or `#rrggbb`.
    pub fn colour(&self, attribute: &str) -> Option<[f32; 3]> {
        let digits = self.get(attribute).strip_prefix('#')?;
        let (value, bits) = (u32::from_str_radix(digits, 16).ok()?, 4 * digits.len() / 3);
        let full = (1 << bits) - 1;
        Some([2, 1, 0].map(|place| (value >> (place * bits) & full) as f32 / full as f32))
    }
}

pub(super) fn numbers_in(text: &str) -> Vec<f32> {
    let words = text.split(|it: char| !(it.is_ascii_digit() || it == '.' || it == '-'));
    words.filter_map(|word| word.parse().ok()).collect()
}
