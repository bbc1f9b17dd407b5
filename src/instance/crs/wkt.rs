//! The well-known text of a coordinate system, as a tree. It forgives what writers get wrong:
//! missing quotes, round brackets, and a height system that follows the horizontal one.

/// Far deeper than any real definition. Parsers recurse, so the nesting must be bounded.
const MOST_DEPTH: usize = 16;
const PROJECTED: [&str; 3] = ["PROJCS", "PROJCRS", "PROJECTEDCRS"];
const GEOGRAPHIC: [&str; 7] =
    ["GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS", "BASEGEOGCRS", "BASEGEODCRS"];

/// `KEYWORD[value, ..., CHILD[...], ...]`
#[derive(Debug, Default)]
pub(super) struct Node {
    keyword: String,
    values: Vec<String>,
    children: Vec<Node>,
}

impl Node {
    /// The root has no keyword, and holds what the text lists.
    pub fn parse(text: &str) -> Option<Self> {
        let mut open = vec![Self::default()];
        let (mut word, mut in_quotes, mut was_quoted) = (String::new(), false, false);
        for letter in text.chars() {
            match letter {
                '"' => (in_quotes, was_quoted) = (!in_quotes, true),
                _ if in_quotes => word.push(letter),
                '[' | '(' if open.len() > MOST_DEPTH => return None,
                '[' | '(' => {
                    let keyword = std::mem::take(&mut word).trim().to_uppercase();
                    open.push(Self { keyword, ..Self::default() });
                }
                ',' | ']' | ')' => {
                    let value = std::mem::take(&mut word);
                    if std::mem::take(&mut was_quoted) || !value.trim().is_empty() {
                        open.last_mut()?.values.push(value.trim().to_owned());
                    }
                    if letter != ',' {
                        let closed = open.pop()?;
                        open.last_mut()?.children.push(closed);
                    }
                }
                _ => word.push(letter),
            }
        }
        open.pop().filter(|_| open.is_empty())
    }

    /// The outermost system of the plane, which leaves out the height of a compound one.
    pub fn horizontal(&self) -> Option<&Self> {
        self.find(&[&PROJECTED[..], &GEOGRAPHIC].concat())
    }

    pub fn is_projected(&self) -> bool {
        PROJECTED.contains(&self.keyword.as_str())
    }

    /// The system of longitude and latitude: this one, or the one that it projects.
    pub fn geographic(&self) -> Option<&Self> {
        self.find(&GEOGRAPHIC)
    }

    /// The first node with one of these keywords, from this one down.
    pub fn find(&self, keywords: &[&str]) -> Option<&Self> {
        if keywords.contains(&self.keyword.as_str()) {
            return Some(self);
        }
        self.children.iter().find_map(|child| child.find(keywords))
    }

    pub fn children<'a>(&'a self, keyword: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.keyword == keyword)
    }

    /// Empty if there is none. The first is the node's name.
    pub fn value(&self, at: usize) -> &str {
        self.values.get(at).map_or("", String::as_str)
    }

    pub fn values(&self) -> &[String] {
        &self.values
    }

    /// The code of this very node.
    pub fn epsg_code(&self) -> Option<u32> {
        let mut ids = self.children("AUTHORITY").chain(self.children("ID"));
        ids.find(|id| id.value(0).eq_ignore_ascii_case("EPSG"))?.value(1).parse().ok()
    }
}

/// Writes the node in strict form.
impl std::fmt::Display for Node {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let spelled = |(at, value): (usize, &String)| {
            let bare = match (self.keyword.as_str(), at) {
                ("AUTHORITY", _) => false,
                ("AXIS", 1) | ("CS", 0) => value.chars().all(char::is_alphanumeric),
                ("TOWGS84" | "ORDER", _) | (_, 1..) => value.parse::<f64>().is_ok(),
                _ => false,
            };
            if bare { value.clone() } else { format!("\"{value}\"") }
        };
        // These say nothing of where a position lies.
        let matters = |child: &&Self| {
            !["USAGE", "REMARK", "SCOPE", "AREA", "BBOX", "DYNAMIC", "ENSEMBLEACCURACY"]
                .contains(&child.keyword.as_str())
        };
        let values = self.values.iter().enumerate().map(spelled);
        let children = self.children.iter().filter(matters).map(Self::to_string);
        write!(out, "{}[{}]", self.keyword, Vec::from_iter(values.chain(children)).join(","))
    }
}
