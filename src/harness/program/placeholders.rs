//! The names in braces that a command may hold.

pub(super) const INPUT: &str = "input";
pub(super) const PLAN: &str = "plan";
pub(super) const SEED: &str = "seed";
pub(super) const TIME_LIMIT: &str = "time_limit";
pub(super) const START: &str = "start";
/// Those that each run fills in. A method's parameters add to them.
pub(super) const OF_A_RUN: [&str; 5] = [INPUT, PLAN, SEED, TIME_LIMIT, START];

pub(super) fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
        && text.chars().all(|it| it.is_alphanumeric() || "_-".contains(it))
}

pub(super) fn is_in(words: &[String], name: &str) -> bool {
    words.iter().any(|word| word.contains(&format!("{{{name}}}")))
}

/// Replaces each name that has a value. A value is never searched for further names.
pub(super) fn fill(word: &str, value_of: impl Fn(&str) -> Option<String>) -> String {
    let mut pieces = word.split('{');
    let mut filled = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.split_once('}').and_then(|(name, rest)| Some((value_of(name)?, rest))) {
            Some((value, rest)) => filled.extend([&*value, rest]),
            None => filled.extend(["{", piece]),
        }
    }
    filled
}

/// The names in a word that are not of a run. A shell's `${name}` is none.
pub(super) fn unknown(word: &str) -> impl Iterator<Item = &str> {
    let openings = word.match_indices('{').filter(|&(at, _)| !word[..at].ends_with('$'));
    openings
        .filter_map(|(at, _)| Some(word[at + 1..].split_once('}')?.0))
        .filter(|name| is_name(name) && !OF_A_RUN.contains(name))
}
