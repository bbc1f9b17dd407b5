//! The units of heights, rates and costs.

/// It is `factor` times ten to the `power` of a metre, of all packets, or of a currency.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Unit {
    pub name: &'static str,
    factor: f64,
    power: i32,
}

/// The label of a number that a workbook shows as a percentage.
pub(in crate::formats) const PERCENT_FORMAT: &str = "percent format";

/// In lower case. `fee` and `inc` are what a shapefile's ten letters leave after `HEIGHT_`.
const LENGTHS: [(Unit, &str); 7] = [
    (Unit::METRES, "m metre metres meter meters mtr metro metros metri mètre mètres м"),
    (Unit::FEET, "ft feet foot fee usft ftus pies pés pieds fuß fuss ' ′ ’"),
    (Unit::INCHES, "in inch inches inc \" ″ ” ''"),
    (Unit::decimal("decimetres", -1), "dm decimetres decimeters"),
    (Unit::decimal("centimetres", -2), "cm centimetre centimetres centimeter centimeters см"),
    (Unit::decimal("millimetres", -3), "mm millimetre millimetres millimeter millimeters мм"),
    (Unit { name: "yards", factor: 0.9144, power: 0 }, "yd yds yard yards"),
];
const SHARES: [(Unit, &str); 3] = [
    (Unit::FRACTIONS, "fraction fractions"),
    (Unit::PERCENT, "% ％ percent percentage pct perc prozent"),
    (Unit::decimal("per mille", -3), "‰ permille"),
];

impl Unit {
    pub const METRES: Self = Self::decimal("metres", 0);
    pub const FEET: Self = Self { name: "feet", factor: 0.3048, power: 0 };
    pub const INCHES: Self = Self { name: "inches", factor: 0.0254, power: 0 };
    pub const FRACTIONS: Self = Self::decimal("fractions", 0);
    pub const PERCENT: Self = Self::decimal("percent", -2);
    pub const ONES: Self = Self::decimal("ones", 0);
    pub const THOUSANDS: Self = Self::decimal("thousands", 3);
    pub const MILLIONS: Self = Self::decimal("millions", 6);

    const fn decimal(name: &'static str, power: i32) -> Self {
        Self { name, factor: 1.0, power }
    }

    pub fn length(label: &str) -> Option<Self> {
        spelled(&LENGTHS, label)
    }

    pub fn share(label: &str) -> Option<Self> {
        // A workbook stores 60% as 0.6.
        let stored = (label == PERCENT_FORMAT).then_some(Self { power: 0, ..Self::PERCENT });
        stored.or_else(|| spelled(&SHARES, label))
    }

    /// Whether a number means the same in both.
    pub fn scales_like(self, other: Self) -> bool {
        (self.factor, self.power) == (other.factor, other.power)
    }

    /// Gives the very number that the quantity has when it is written in the base unit. Plain
    /// arithmetic could put 10% a hair above a limit of 0.1.
    pub fn apply(self, number: f64) -> f64 {
        match (self.factor, self.power) {
            (1.0, 0) => number,
            (1.0, power) => format!("{number}e{power}").parse().unwrap_or(f64::NAN),
            (factor, _) => (number * factor * 1e9).round() / 1e9,
        }
    }
}

fn spelled(units: &[(Unit, &str)], label: &str) -> Option<Unit> {
    let label = label.trim_end_matches('.').to_lowercase();
    units.iter().find(|(_, all)| all.split(' ').any(|it| it == label)).map(|(unit, _)| *unit)
}
