//! What the name of a survey's column says that it holds.

use crate::formats::intake::names::words;
use crate::formats::value::unit::Unit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    Error,
    Delivery,
    Signal,
    Sent,
    Received,
    Lost,
    /// A measure of a link from which no rate follows here, such as its SNR.
    Other,
}

/// Names without their [`FILLERS`]. The short ones are what a shapefile's ten letters leave.
const NAMES: [(Meaning, &str); 7] = [
    (Meaning::Error, "per plr fer err error loss los failure drop"),
    (
        Meaning::Delivery,
        "pdr prr psr delivery del deliveryr success successra reception reliability",
    ),
    (
        Meaning::Signal,
        "rssi rss rsl signal signalstrength signalstr signallevel rxpower rxlevel receivedpower \
         receivedsignal receivedsignalstrength",
    ),
    (Meaning::Sent, "sent tx transmitted se"),
    (Meaning::Received, "received recv rcvd rx delivered acked re"),
    (Meaning::Lost, "lost dropped errors failed missed"),
    (Meaning::Other, "etx lqi snr sinr ber bit path distance latency delay dbw dbuv dbµv mw asu"),
];
const FILLERS: &str = "mean avg average median measured packet packets pkt pkts frame frames \
    messages link of in dbm db";
const COUNT_WORDS: &str = "count cnt num number n no nb total";
const RATE_WORDS: &str = "rate ratio probability prob";

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|it| it == word)
}

fn words_of(name: &str) -> Vec<String> {
    words(&name.replace("dB", "db"))
}

/// The unit that the name gives a share.
pub(super) fn unit_in(name: &str) -> Option<Unit> {
    let plain = name.to_lowercase().replace("per cent", "%").replace("per mille", "‰");
    let sign = plain.chars().find_map(|letter| Unit::share(&letter.to_string()));
    let glued = || plain.ends_with("pct").then_some(Unit::PERCENT);
    sign.or_else(|| words(name).iter().find_map(|word| Unit::share(word))).or_else(glued)
}

/// The meaning of a name that is understood as a whole, so that its column needs no flag.
pub(super) fn known(name: &str) -> Option<Meaning> {
    let words = words_of(name);
    let is_aside = |word: &&String| {
        [FILLERS, COUNT_WORDS, RATE_WORDS].iter().any(|list| is_in(list, word))
            || Unit::share(word).is_some()
    };
    let core = String::from_iter(words.iter().filter(|it| !is_aside(it)).map(String::as_str));
    let core = core.strip_suffix("pct").or(core.strip_suffix("dbm")).unwrap_or(&core);
    let listed = NAMES.iter().find(|(_, names)| is_in(names, core)).map(|(meaning, _)| *meaning);
    let is_dbm = core.is_empty() && words.iter().any(|it| it == "dbm");
    listed.or(is_dbm.then_some(Meaning::Signal)).map(|it| in_context(it, name, &words))
}

/// The meanings of the words of any name. There are several only where they contradict each other.
pub(super) fn hinted(name: &str) -> Vec<Meaning> {
    if let Some(meaning) = known(name) {
        return vec![meaning];
    }
    let words = words_of(name);
    // `per` is also a preposition, and the short names are parts of other words.
    let is_hint = |names: &str, word: &String| {
        let starts = |it: &str| it.len() > 2 && it != "per" && word.starts_with(it);
        names.split(' ').any(|it| starts(it) && (it.len() > 3 || word.len() <= 5))
    };
    let fitting = NAMES.iter().filter(|(_, names)| words.iter().any(|it| is_hint(names, it)));
    let mut found = Vec::from_iter(fitting.map(|(it, _)| in_context(*it, name, &words)));
    if words.iter().any(|it| it == "dbm") && found.is_empty() {
        found.push(Meaning::Signal);
    }
    if let Some(&first) = [Meaning::Other, Meaning::Signal].iter().find(|it| found.contains(it)) {
        return vec![first];
    }
    if words.iter().any(|it| is_in("not non no without", it)) && !found.is_empty() {
        return vec![Meaning::Error, Meaning::Delivery];
    }
    found.dedup();
    found
}

/// `lost (%)` is a rate, `error count` a count, and `loss (dB)` neither.
fn in_context(meaning: Meaning, name: &str, words: &[String]) -> Meaning {
    let has = |list: &str| words.iter().any(|word| is_in(list, word));
    let is_share = unit_in(name).is_some();
    match meaning {
        Meaning::Signal if is_share => Meaning::Other,
        Meaning::Signal => meaning,
        Meaning::Received if has("dbm") => Meaning::Signal,
        _ if has("db dbm") => Meaning::Other,
        Meaning::Received if is_share || has(RATE_WORDS) => Meaning::Delivery,
        Meaning::Lost if is_share || has(RATE_WORDS) => Meaning::Error,
        Meaning::Sent if is_share || has(RATE_WORDS) => Meaning::Other,
        _ if is_share || has(RATE_WORDS) || !has("count cnt") => meaning,
        Meaning::Error => Meaning::Lost,
        Meaning::Delivery => Meaning::Received,
        _ => meaning,
    }
}
