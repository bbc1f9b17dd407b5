//! Currencies, by their signs and codes. No amount is converted: they only have to agree.

use super::unit::Unit;

/// Of ISO 4217, but for those that are English words.
const CODES: &str = "AED AFN AMD AOA ARS AUD AZN BAM BDT BGN BHD BRL BWP BYN CAD CDF CHF CLP CNY \
    COP CRC CZK DKK DOP DZD EGP ETB EUR FJD GBP GEL GHS GTQ HKD HNL HRK HUF IDR ILS INR IQD IRR ISK \
    JMD JOD JPY KES KGS KHR KRW KWD KZT LAK LBP LKR LYD MAD MDL MGA MKD MMK MNT MUR MWK MXN MYR MZN \
    NAD NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN PYG QAR RON RSD RUB RWF SAR SDG SEK SGD THB \
    TJS TND TRY TTD TWD TZS UAH UGX USD UYU UZS VES VND XAF XCD XOF XPF YER ZAR ZMW";
/// Signs and words in lower case, with the currencies that they may stand for.
const SIGNS: [(&str, &str); 28] = [
    ("$ dollar dollars", "USD CAD AUD NZD MXN ARS CLP COP SGD HKD TWD UYU BRL"),
    ("us$ $us", "USD"),
    ("c$ ca$", "CAD"),
    ("a$ au$", "AUD"),
    ("nz$", "NZD"),
    ("r$ reais", "BRL"),
    ("€ euro euros", "EUR"),
    ("£ pounds", "GBP EGP"),
    ("¥ ￥", "JPY CNY"),
    ("円 yen", "JPY"),
    ("元 yuan rmb", "CNY"),
    ("₹ rs rupees", "INR PKR LKR NPR"),
    ("kr", "SEK NOK DKK ISK"),
    ("fr sfr", "CHF"),
    ("zł", "PLN"),
    ("kč", "CZK"),
    ("lei", "RON MDL"),
    ("₽ руб", "RUB"),
    ("₴ грн", "UAH"),
    ("₺ tl", "TRY"),
    ("₩", "KRW"),
    ("₪", "ILS"),
    ("₦", "NGN"),
    ("₱", "PHP"),
    ("฿", "THB"),
    ("₫", "VND"),
    ("rp", "IDR"),
    ("rm", "MYR"),
];
/// Each with its words, and the letters that count only when they touch a currency, as in `M€`.
const SCALES: [(Unit, &str, &str); 2] = [
    (Unit::THOUSANDS, "k thousand thousands tsd 000 '000 000s 1000 1000s x1000", "k t 000 '000"),
    (Unit::MILLIONS, "million millions mio mln", "m"),
];

/// What a label such as `k€` or `USD` says of the amounts beside it.
#[derive(Clone, Debug)]
pub(crate) struct Money {
    pub unit: Unit,
    /// Its sign or code as written, and the codes that this may stand for.
    pub currency: Option<(String, Vec<&'static str>)>,
}

impl Money {
    const PLAIN: Self = Self { unit: Unit::ONES, currency: None };

    /// `None` unless every word of the label is understood.
    pub fn of_label(label: &str) -> Option<Self> {
        let has_others = label.contains(' ');
        label.split_whitespace().try_fold(Self::PLAIN, |so_far, word| {
            // Alone, as in `12 m`, it is a length.
            let is_millions = has_others && word.eq_ignore_ascii_case("m");
            let millions = is_millions.then_some(Self { unit: Unit::MILLIONS, currency: None });
            so_far.and(&Self::of_word(word).or(millions)?)
        })
    }

    /// What the words of a column's name say, if anything.
    pub fn of_heading(name: &str) -> Option<Self> {
        let words = name.split(|it: char| it.is_whitespace() || "()[]_,/-:".contains(it));
        let glued = |word: &str| {
            let lower = word.to_lowercase();
            Self::of_word(lower.strip_prefix("cost").or(lower.strip_prefix("price"))?)
        };
        let mut found = words.filter_map(|word| Self::of_word(word).or_else(|| glued(word)));
        let first = found.next()?;
        found.try_fold(first, |so_far, next| so_far.and(&next))
    }

    /// What both say together. `None` if they name different currencies.
    pub fn and(self, other: &Self) -> Option<Self> {
        let currency = match (self.currency, &other.currency) {
            (Some((name, mut codes)), Some((_, others))) => {
                codes.retain(|code| others.contains(code));
                Some((!codes.is_empty()).then_some((name, codes))?)
            }
            (own, other) => own.or_else(|| other.clone()),
        };
        Some(Self { unit: if self.unit == Unit::ONES { other.unit } else { self.unit }, currency })
    }

    fn of_word(word: &str) -> Option<Self> {
        let word = word.trim_end_matches('.').to_lowercase();
        let plain = currency(&word).map(|it| Self { unit: Unit::ONES, currency: Some(it) });
        plain.or_else(|| {
            SCALES.into_iter().find_map(|(unit, words, letters)| {
                let beside = |it| currency(word.strip_prefix(it).or(word.strip_suffix(it))?);
                let currency = letters.split(' ').find_map(beside);
                let is_scale = currency.is_some() || words.split(' ').any(|it| it == word);
                is_scale.then_some(Self { unit, currency })
            })
        })
    }
}

fn currency(word: &str) -> Option<(String, Vec<&'static str>)> {
    let sign = SIGNS.iter().find(|(signs, _)| signs.split(' ').any(|it| it == word));
    let code = || CODES.split(' ').find(|code| code.eq_ignore_ascii_case(word));
    let codes = Vec::from_iter(sign.map(|(_, codes)| *codes).or_else(code)?.split(' '));
    Some((if let [only] = codes[..] { only } else { word }.to_owned(), codes))
}
