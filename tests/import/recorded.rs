//! The same poles and links, written in many units, locales and formats, must read back the same.

use crate::support::{Scratch, details};
use crate::writers::{self, Entry, Table};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const SEEDS: u64 = 300;
const POLES: usize = 4;
/// The marks for decimals and for thousands.
const LOCALES: [(&str, &str); 6] =
    [(".", ""), (".", ","), (",", ""), (",", "."), (",", "\u{202f}"), (".", "'")];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Format {
    Csv,
    Xlsx,
    Ods,
    Dbf,
    GeoJson,
}

/// Where a column states its unit.
#[derive(Clone, Copy, PartialEq)]
enum Stated {
    Heading,
    Cell,
    Both,
    Flag,
}

/// One person's habits.
struct Clerk {
    random: ChaCha8Rng,
    format: Format,
    locale: (&'static str, &'static str),
    /// Numbers are typed in as text, even where the format could store them.
    types_text: bool,
    flags: String,
}

fn text(text: impl ToString) -> Entry {
    Entry::Text(text.to_string())
}

impl Clerk {
    fn new(seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let formats = [Format::Csv, Format::Xlsx, Format::Ods, Format::Dbf, Format::GeoJson];
        let (format, locale) = (formats[seed as usize % 5], *LOCALES.choose(&mut random).unwrap());
        let types_text = format == Format::Csv || random.random_bool(0.3);
        Self { random, format, locale, types_text, flags: String::new() }
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        *choices.choose(&mut self.random).unwrap()
    }

    fn stated(&mut self) -> Stated {
        self.pick(&[Stated::Heading, Stated::Cell, Stated::Both, Stated::Flag])
    }

    fn spelled(&self, number: f64) -> String {
        let plain = number.to_string();
        let (whole, fraction) = plain.split_once('.').unwrap_or((&plain, ""));
        let groups = whole.as_bytes().rchunks(3).rev().map(|it| str::from_utf8(it).unwrap());
        let mark = if fraction.is_empty() { "" } else { self.locale.0 };
        format!("{}{mark}{fraction}", Vec::from_iter(groups).join(self.locale.1))
    }

    /// `count` is in steps of one `per`, so that the number has no noise.
    fn entry(&self, (count, per): (u32, u32), unit: &'static str, stated: Stated) -> Entry {
        let number = f64::from(count) / f64::from(per);
        let has_formats = matches!(self.format, Format::Xlsx | Format::Ods) && !self.types_text;
        match (matches!(stated, Stated::Cell | Stated::Both) && !unit.is_empty(), unit) {
            (true, "%") if has_formats => {
                Entry::Shown(f64::from(count) / f64::from(100 * per), unit)
            }
            (true, _) if has_formats => Entry::Shown(number, unit),
            (true, "$" | "CHF") => text(format!("{unit}{}", self.spelled(number))),
            (true, _) => text(format!("{} {unit}", self.spelled(number))),
            _ if self.types_text => text(self.spelled(number)),
            _ => Entry::Number(number),
        }
    }

    /// Also gives the flag, if that is where the unit is stated.
    fn heading(&mut self, name: &str, [unit, flag]: [&str; 2], stated: Stated) -> Entry {
        let word = [("'", "ft"), ("\"", "in"), ("%", "pct"), ("€", "eur"), ("$", "usd")];
        let word = word.iter().find(|it| it.0 == unit).map_or(unit, |it| it.1);
        match stated {
            _ if unit.is_empty() => text(name),
            Stated::Flag => {
                self.flags += &format!(" {flag} {word}");
                text(name)
            }
            Stated::Cell => text(name),
            _ if self.format == Format::Dbf => text(format!("{name}_{word}").to_uppercase()),
            _ => text(
                self.pick(&["N (U)", "N [U]", "N_W", "N in W"])
                    .replace('W', word)
                    .replacen('U', unit, 1)
                    .replacen('N', name, 1),
            ),
        }
    }

    /// Heights are in half feet, and costs in cents.
    fn poles(&mut self, poles: &[(u32, bool, Option<u32>)]) -> Table {
        let (length, step, per) = self.pick(&[
            ("m", 1524, 10_000),
            ("cm", 1524, 100),
            ("mm", 1524, 10),
            ("ft", 1, 2),
            ("'", 1, 2),
            ("in", 6, 1),
            ("\"", 6, 1),
        ]);
        let (currency, for_height, for_cost) =
            (self.pick(&["", "€", "$", "USD", "CHF"]), self.stated(), self.stated());
        let (yes, no) = self.pick(&[
            ("yes", "no"),
            ("WAHR", "FALSCH"),
            ("Existing", "Proposed"),
            ("x", ""),
            ("1", "0"),
        ]);
        let unknown = self.pick(&["", "N/A", "unknown", "-", "0", "-9999"]);
        let mut header = Vec::from(["id", "lon", "lat", "status"].map(text));
        header.push(self.heading("cost", [currency, "--cost-unit"], for_cost));
        header.push(self.heading("height", [length, "--height-unit"], for_height));
        let [cost, height] = [4, 5].map(|at| match &header[at] {
            Entry::Text(name) => shlex::try_quote(name).unwrap().into_owned(),
            _ => unreachable!(),
        });
        self.flags +=
            &format!(" --existing-column status --cost-column {cost} --height-column {height}");
        let row = |(place, &(cents, existing, half_feet)): (usize, &(u32, bool, Option<u32>))| {
            let [lon, lat] = [11.2003, 46.1001].map(Entry::Number);
            let height = half_feet
                .map_or(text(unknown), |it| self.entry((it * step, per), length, for_height));
            let status = text(if existing { yes } else { no });
            vec![
                text(format!("p{place}")),
                lon,
                lat,
                status,
                self.entry((cents, 100), currency, for_cost),
                height,
            ]
        };
        [header].into_iter().chain(poles.iter().enumerate().map(row)).collect()
    }

    /// Each pole's link to one meter loses this many of a thousand packets.
    fn links(&mut self, losses: &[u32]) -> Table {
        let (from, to) = self.pick(&[("from", "to"), ("Source", "Target"), ("src", "dst")]);
        let (name, is_loss) = self.pick(&[
            ("PER", true),
            ("loss", true),
            ("lost", true),
            ("pdr", false),
            ("PRR", false),
            ("received", false),
        ]);
        let (stated, (unit, per)) = (self.stated(), self.pick(&[("", 1_000), ("%", 10)]));
        let is_count = matches!(name, "lost" | "received");
        let mut header = vec![text(from), text(to)];
        if is_count {
            header.extend([text(name), text("sent")]);
        } else {
            header.push(self.heading(name, [unit, "--links-rate-unit"], stated));
        }
        let row = |(pole, &lost): (usize, &u32)| {
            let count = if is_loss { lost } else { 1_000 - lost };
            let mut row = vec![text("m1"), text(format!("p{pole}"))];
            row.rotate_left(pole % 2);
            if is_count {
                row.extend([count, 1_000].map(|it| self.entry((it, 1), "", stated)));
            } else {
                row.push(self.entry((count, per), unit, stated));
            }
            row
        };
        [header].into_iter().chain(losses.iter().enumerate().map(row)).collect()
    }

    fn file(&mut self, table: &Table) -> Vec<u8> {
        match self.format {
            Format::Csv => {
                let decimal_comma = self.locale.0 == "," && self.random.random();
                writers::csv(table, self.pick(b",;\t"), decimal_comma)
            }
            Format::Xlsx => writers::xlsx(table),
            Format::Ods => writers::ods(table),
            Format::Dbf => writers::shapefile(table),
            Format::GeoJson => writers::geojson(table),
        }
    }
}

#[test]
fn poles_and_links_read_back_the_same_or_are_refused_with_a_flag_that_works() {
    let (scratch, mut refused) = (Scratch::yard(), 0);
    for seed in 0..SEEDS {
        let mut clerk = Clerk::new(seed);
        // Whole prices leave the decimal mark to be told from `1.200` alone.
        let step = clerk.pick(&[1, 1, 5_000]);
        let random = &mut clerk.random;
        let poles = [(); POLES].map(|()| {
            let height = Some(random.random_range(30..120)).filter(|_| random.random_bool(0.8));
            (random.random_range(40_000..900_000) / step * step, random.random_bool(0.3), height)
        });
        let losses = [(); POLES].map(|()| random.random_range(0..400));
        let tables = [("poles", clerk.poles(&poles)), ("links", clerk.links(&losses))];
        tables.iter().for_each(|(name, table)| drop(scratch.write(name, clerk.file(table))));

        let mut arguments = format!("m.csv poles --links links{}", clerk.flags);
        let import = |arguments: &str| scratch.run(&format!("import {arguments} --out it --force"));
        let (mut output, mut followed) = (import(&arguments), 0);
        while !output.status.success() {
            let message = String::from_utf8(output.stderr).unwrap();
            let flag =
                ["--cost-decimal", "--links-decimal"].into_iter().find(|it| message.contains(it));
            assert!(flag.is_some() && followed < 2, "seed {seed}: {message}{tables:?}");
            let mark = if clerk.locale.0 == "," { "comma" } else { "point" };
            arguments += &format!(" {} {mark}", flag.unwrap());
            (output, followed) = (import(&arguments), followed + 1);
        }
        refused += followed.min(1);

        let instance = scratch.load("it");
        let clean = poles.map(|(cents, existing, half_feet)| {
            (f64::from(cents) / 100.0, existing, half_feet.map(|it| f64::from(it * 1524) / 1e4))
        });
        assert_eq!(details(&instance), clean, "seed {seed}: {tables:?}");
        let rates = Vec::from_iter(instance.links().unwrap().iter().map(|it| it.packet_error_rate));
        assert_eq!(rates, losses.map(|it| f64::from(it) / 1e3), "seed {seed}: {tables:?}");
    }
    println!("{refused} of {SEEDS} needed a flag for the decimal mark");
    assert!(10 * refused <= SEEDS, "{refused}");
}
