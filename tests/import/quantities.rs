//! Heights, costs and existing DAPs as people record them.

use crate::support::{Scratch, assert_mentions, details};

/// Writes the yard's two poles with one more column, and returns the arguments that read it.
fn poles(scratch: &Scratch, detail: &str, [heading, first, second]: [&str; 3]) -> String {
    let [heading, first, second] =
        [heading, first, second].map(|it| format!("\"{}\"", it.replace('"', "\"\"")));
    let rows = format!("p1,11.2003,46.1000,{first}\np2,11.2016,46.1002,{second}\n");
    scratch.write("it.csv", format!("id,lon,lat,{heading}\n{rows}"));
    format!("m.csv it.csv --{detail}-column 4")
}

fn heights(scratch: &Scratch, arguments: &str) -> (Vec<f64>, String) {
    let (instance, said) = scratch.import_told(arguments);
    (details(&instance).iter().filter_map(|pole| pole.2).collect(), said)
}

fn costs(scratch: &Scratch, arguments: &str) -> (Vec<f64>, String) {
    let (instance, said) = scratch.import_told(arguments);
    (details(&instance).iter().map(|pole| pole.0).collect(), said)
}

#[test]
fn a_height_takes_its_unit_from_the_heading_or_the_cell() {
    let scratch = Scratch::yard();
    for (column, expected, why) in [
        (["HEIGHTFT", "35", "40"], [10.668, 12.192], "feet (by the heading)"),
        (["Pole height in feet", "35", "40 ft"], [10.668, 12.192], "feet (by the heading)"),
        (["HEIGHT_FEE", "35", "40"], [10.668, 12.192], "feet"),
        (["Height above meter (')", "35", "40"], [10.668, 12.192], "feet"),
        (["Height (in)", "180", "192"], [4.572, 4.8768], "inches (by the heading)"),
        (["Height in m", "10.668", "12,192"], [10.668, 12.192], "metres (by the heading)"),
        (["hoehe_cm", "1.050", "900"], [10.5, 9.0], "centimetres"),
        (["height", "10,500 mm", "9 m"], [10.5, 9.0], "millimetres (by the cells) and metres"),
        (["POLEHEIGHT", "16 ft", "30ft."], [4.8768, 9.144], "feet (by the cells)"),
        (["height", "35'", "29' 6\""], [10.668, 8.9916], "feet"),
        (["height", "29′-6″", "29 ft 6 in"], [8.9916, 8.9916], "feet"),
        (["Height-Class (ft)", "35-4", "40-H1"], [10.668, 12.192], "feet"),
        (["CLASS_HEIGHT_FT", "4/35", "3/40"], [10.668, 12.192], "feet"),
        (["shaft", "9", "12"], [9.0, 12.0], "metres (assumed"),
    ] {
        let (found, said) = heights(&scratch, &poles(&scratch, "height", column));
        assert_eq!(found, expected, "{column:?}");
        assert!(said.contains(why) && !said.contains("warning"), "{column:?}: {said}");
    }
}

#[test]
fn a_height_in_doubt_names_the_flag_that_settles_it() {
    let scratch = Scratch::yard();
    for (column, unit, expected) in [
        (["Height (m)", "35 ft", "40 ft"], "ft", [10.668, 12.192]),
        (["Height (m)", "35 ft", "9"], "m", [10.668, 9.0]),
        (["height", "35 ft", "40"], "ft", [10.668, 12.192]),
        (["height", "900", "1200"], "cm", [9.0, 12.0]),
        (["Height-Class", "35-4", "40-3"], "ft", [10.668, 12.192]),
        (["height m or ft", "35", "40"], "ft", [10.668, 12.192]),
    ] {
        let arguments = poles(&scratch, "height", column);
        let message = scratch.refused_import(&format!("{arguments} --skip-bad-rows"));
        assert_mentions(&message, &["it.csv, line", "--height-unit"]);
        assert_eq!(heights(&scratch, &format!("{arguments} --height-unit {unit}")).0, expected);
    }
    let arguments = poles(&scratch, "height", ["height", "35-4", "9 storeys"]);
    assert_mentions(&scratch.refused_import(&arguments), &["line 2", "Height-Class", "1 more"]);
    scratch.write("it.csv", "id,lon,lat,height\n,deg,deg,ft\np1,11.2003,46.1,12\n");
    assert_mentions(
        &scratch.refused_import(&format!("{arguments} --skip-bad-rows")),
        &["row of units"],
    );
}

#[test]
fn heights_that_look_like_feet_are_warned_of() {
    let scratch = Scratch::yard();
    let arguments = poles(&scratch, "height", ["height", "16", "30"]);
    assert_mentions(&heights(&scratch, &arguments).1, &["look like feet", "--height-unit ft"]);
    let (found, said) = heights(&scratch, &format!("{arguments} --height-unit m"));
    assert!(found == [16.0, 30.0] && !said.contains("warning"), "{said}");
}

#[test]
fn marks_for_unknown_are_empty_cells() {
    let scratch = Scratch::yard();
    for mark in ["", "N/A", "n.a.", "unknown", "-", "?", "<Null>", "#N/A", "NaN", "-9999", "0"] {
        let (found, said) = heights(&scratch, &poles(&scratch, "height", ["height", "9", mark]));
        assert_eq!(found, [9.0], "{mark}");
        assert_mentions(&said, &["height is unknown", "1 pole (first at line 3)"]);
    }
    for mark in ["", "TBD", "-9999"] {
        let arguments = poles(&scratch, "cost", ["cost", "1200", mark]);
        let (found, said) = costs(&scratch, &arguments);
        assert_eq!(found, [1200.0, 1.0]);
        assert_mentions(&said, &["the cheapest", "--default-cost"]);
        let (found, said) = costs(&scratch, &format!("{arguments} --default-cost 2000"));
        assert!(found == [1200.0, 2000.0] && !said.contains("warning"), "{said}");
    }
}

#[test]
fn a_cost_may_have_a_currency_and_a_scale() {
    let scratch = Scratch::yard();
    for (column, why) in [
        (["cost", "1200 USD", "950 USD"], "USD (by the cells)"),
        (["cost", "$1,200", "USD 950"], "$ (by the cells)"),
        (["cost", "1.200,- €", "950 Euro"], "EUR"),
        (["cost", "Fr. 1'200.–", "CHF 950"], "CHF"),
        (["Cost (EUR)", "1 200", "950 €"], "EUR (by the heading)"),
        (["Cost (k€)", "1.2", "0.95"], "thousands of EUR (by the heading)"),
        (["cost", "$1.2k", "$950"], "thousands of $"),
    ] {
        let (found, said) = costs(&scratch, &poles(&scratch, "cost", column));
        assert_eq!(found, [1200.0, 950.0], "{column:?}");
        assert_mentions(&said, &[why]);
    }
    for column in [["cost", "1200 USD", "950 EUR"], ["cost", "1200 CAD", "US$950"]] {
        let arguments = poles(&scratch, "cost", column) + " --skip-bad-rows";
        assert_mentions(&scratch.refused_import(&arguments), &["line 3", "another currency"]);
    }
}

#[test]
fn a_cost_in_doubt_names_flags_that_settle_it() {
    let scratch = Scratch::yard();
    for (column, flag, value) in [
        (["price", "1.200 €", "950 €"], "--decimal", "comma"),
        (["price", "1.200 €", "950 €"], "--cost-decimal", "comma"),
        (["price", "1.200", "950"], "--cost-decimal", "comma"),
        (["Cost (USD)", "1200 €", "950 €"], "--cost-unit", "EUR"),
        (["Cost (k€)", "1200 €", "950"], "--cost-unit", "EUR"),
    ] {
        let arguments = poles(&scratch, "cost", column);
        assert_mentions(&scratch.refused_import(&arguments), &["line 2", flag]);
        assert_eq!(costs(&scratch, &format!("{arguments} {flag} {value}")).0, [1200.0, 950.0]);
        assert_mentions(&scratch.read("imported/poles.csv"), &["p1,11.2003,46.1,"]);
    }
}

#[test]
fn status_words_say_where_a_dap_stands() {
    let scratch = Scratch::yard();
    let existing = |arguments: &str| {
        let (instance, said) = scratch.import_told(arguments);
        (Vec::from_iter(details(&instance).iter().map(|pole| pole.1)), said)
    };
    for column in [["status", "Existing", "Proposed"], ["dap", "-1", "N/A"]] {
        assert_eq!(existing(&poles(&scratch, "existing", column)).0, [true, false]);
    }
    let arguments = poles(&scratch, "existing", ["status", "In service", "Retired"]);
    assert_mentions(&scratch.refused_import(&arguments), &["--existing-value", "\"Retired\""]);
    assert_eq!(existing(&format!("{arguments} --existing-value 'in service'")).0, [true, false]);
    assert_mentions(
        &existing(&format!("{arguments} --existing-value live")).1,
        &["never \"live\""],
    );
}

#[test]
#[cfg(feature = "gis")]
fn a_workbook_shows_its_units_in_its_formats() {
    let scratch = Scratch::yard();
    for file in ["feet-format.xlsx", "formats.xls"] {
        let arguments = format!("m.csv {file} --height-column 4");
        let (found, said) = heights(&scratch, &arguments);
        assert_eq!(found, [10.668, 12.192]);
        assert_mentions(&said, &["feet (by the cells' format)"]);
        assert_eq!(heights(&scratch, &format!("{arguments} --height-unit m")).0, [35.0, 40.0]);
    }
    let (found, said) = costs(&scratch, "m.csv formats.xls --cost-column cost");
    assert!(found == [1200.0, 950.5] && said.contains("EUR (by the cells' format)"), "{said}");
}
