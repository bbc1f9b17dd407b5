//! Radio surveys in the forms that they have.

use crate::support::{Scratch, assert_mentions, spelled};
use dapbench::{Instance, Problem, Scenario, Site};

const IMPORT: &str = "m.csv p.csv --links it.csv";

/// Writes three links with these further columns.
fn survey(scratch: &Scratch, [heading, first, second, third]: [&str; 4]) {
    let rows = format!("m1,p1,{first}\nm2,p1,{second}\nm3,p2,{third}\n");
    scratch.write("it.csv", format!("from,to,{heading}\n{rows}"));
}

fn rates(scratch: &Scratch, flags: &str) -> (Vec<f64>, String) {
    let (instance, said) = scratch.import_told(&format!("{IMPORT} {flags}"));
    (instance.links().unwrap().iter().map(|link| link.packet_error_rate).collect(), said)
}

#[test]
fn every_measure_gives_the_same_rates() {
    let scratch = Scratch::yard();
    for (table, flags, how) in [
        (["pdr", "0.99", "0.97", "0.04"], "", "delivery ratios in fractions (assumed"),
        (["pdr", "0.99", "0.97", "0.04"], "--links-rate-column pdr", "delivery ratios"),
        (["PRR per channel", "0.99", "0.97", "0.04"], "--links-rate-column 3", "delivery"),
        (["Success rate (%)", "99", "97%", "4"], "", "percent (by the heading)"),
        (["Packet loss", "1 %", "3%", "960‰"], "", "error rates in percent (by the cells)"),
        (["sent,received", "100,99", "\"1,000\",970", "25.0,1.0"], "", "packets received"),
        (["tx_count,Packets lost", "100,1", "100,3", "50,48"], "", "packets lost"),
        (
            ["a,b", "100,99", "100,97", "25,1"],
            "--links-sent-column a --links-received-column b",
            "",
        ),
        (["rssi,per", "-60,0.01", "-70,0.03", "-110,0.96"], "", "from \"per\""),
    ] {
        survey(&scratch, table);
        let (found, said) = rates(&scratch, flags);
        assert_eq!(found, [0.01, 0.03, 0.96], "{table:?}");
        assert_mentions(&said, &[how]);
    }
}

#[test]
fn a_survey_in_doubt_names_the_flags_that_settle_it() {
    let scratch = Scratch::yard();
    for (table, given, remedy) in [
        (["per", "1", "3", "96"], "--skip-bad-rows", "--links-rate-unit percent"),
        (["per", "1", "3%", "96%"], "", "--links-rate-unit percent"),
        (["PDR (%)", "0.99", "0.97", "0.04"], "", "--links-rate-unit fraction"),
        (["q", "0.99", "0.97", "0.04"], "", "--links-rate-column q --links-measure delivery"),
        (["lqi", "0.99", "0.97", "0.04"], "--links-rate-column 3", "--links-measure delivery"),
        (
            ["not delivered", "0.01", "0.03", "0.96"],
            "--links-rate-column 3",
            "--links-measure error",
        ),
        (["pdr,prr", "0.99,1", "0.97,1", "0.04,1"], "", "--links-rate-column pdr"),
        (["sent,lost", "\"100,000\",1", "100,3", "100,96"], "", "--links-decimal comma"),
    ] {
        survey(&scratch, table);
        let message = scratch.refused_import(&format!("{IMPORT} {given}"));
        assert_mentions(&message, &Vec::from_iter(remedy.split(' ').step_by(2)));
        assert_eq!(
            rates(&scratch, &format!("{given} {remedy}")).0,
            [0.01, 0.03, 0.96],
            "{table:?}"
        );
    }
    survey(&scratch, ["quality", "0.99", "0.97", "0.04"]);
    assert_mentions(&rates(&scratch, "--links-rate-column 3").1, &["looks like delivery ratios"]);
    survey(&scratch, ["PER (%)", "0.02", "0.6", "0.05"]);
    let (found, said) = rates(&scratch, "");
    assert!(found == [0.0002, 0.006, 0.0005] && said.contains("never above 0.6"), "{said}");
    scratch.write("it.csv", "from,to,per\n,,%\nm1,p1,0.5\n");
    assert_mentions(
        &scratch.refused_import(&format!("{IMPORT} --skip-bad-rows")),
        &["row of units"],
    );
    survey(&scratch, ["sent,received", "100,99", "100,101", "0,0"]);
    assert_mentions(&scratch.refused_import(IMPORT), &["line 3", "none above the packets sent"]);
}

#[test]
fn a_signal_gives_the_rate_that_the_model_has_at_that_signal() {
    let scratch = Scratch::yard();
    let changes = ["link_model=m1225", "transmit_power_mw=10", "frequency_mhz=1000"];
    let meters = Vec::from_iter((20..400).map(|x| Site::new(x.to_string(), f64::from(x), 0.0)));
    let road = Instance::new("road", meters, vec![Site::new("p", 0.0, 0.0)]).unwrap();
    let problem = Problem::new(road, Scenario::default().with(changes).unwrap()).unwrap();
    let lossy = |meter| Some((meter, problem.poles_in_range(meter).find(|it| it.1 > 1e-3)?.1));
    let (meter, expected) = problem.required().find_map(lossy).unwrap();

    // 10 dBm less the path loss of ITU-R M.1225 at 1 GHz.
    let km = problem.instance()[meter].position.x / 1e3;
    let dbm = 10.0 - (40.0 * km.log10() + 90.0 + 49.0);
    survey(&scratch, ["RSSI (dBm)", "-71 dBm", &dbm.to_string(), "−112"]);
    let found = rates(&scratch, "").0;
    assert!(
        found[0] == 0.0 && (found[1] / expected - 1.0).abs() < 1e-6 && found[2] == 1.0,
        "{found:?}"
    );

    // A measured signal has been through the walls already.
    scratch.write("walls.toml", "penetration_db = 20");
    assert_eq!(rates(&scratch, "--scenario walls.toml").0, found);
    scratch.write("fading.toml", "fading_margin_db = 20");
    assert_eq!(rates(&scratch, "--scenario fading.toml").0[1], 1.0);
    survey(&scratch, ["rssi", "71", "88", "112"]);
    assert_mentions(&scratch.refused_import(IMPORT), &["line 2", "below 0"]);
}

#[test]
fn repeated_rows_are_merged_as_asked_and_told_of() {
    let scratch = Scratch::yard();
    let channel = |it| {
        let rate = if it == 14 { 0.3 } else { 0.01 };
        format!("m1,p1,{it},{rate}\np1,m2,{it},{rate}\nm3,p2,{it},0.01\n")
    };
    scratch.write(
        "it.csv",
        format!("from,to,channel,per\n{}", String::from_iter((11..16).map(channel))),
    );
    let (found, said) = rates(&scratch, "");
    assert_eq!(found, [0.3, 0.3, 0.01]);
    assert_mentions(&said, &["15 rows became 3 links", "--links-merge mean"]);
    assert_eq!(rates(&scratch, "--links-merge mean").0, [0.068, 0.068, 0.01]);

    scratch.write("it.csv", "from,to,sent,received\nm1,m2,10,5\nm2,m1,90,90\n");
    assert_eq!(rates(&scratch, "--links-merge mean").0, [0.05]);
}

#[test]
fn rows_of_no_use_are_counted_and_a_mistyped_id_is_an_error() {
    let scratch = Scratch::yard();
    let table = "from,to,per\nm1,p1,0.01\np1,p2,0.02\nm2,p2,0.03\nm1,m1,0\np1,p1,-\nm3,p2,N/A\n";
    scratch.write("it.csv", table);
    let (instance, said) = scratch.import_told(IMPORT);
    assert_eq!(spelled(&instance), ["m1 pole p1 0.01", "m2 pole p2 0.03"]);
    assert_mentions(&said, &["2: between poles", "1: from a meter to itself", "1: no measurement"]);
    for row in ["p1,p3,0.1", "m4,m4,0", "m4,p1,N/A"] {
        scratch.write("it.csv", format!("{table}{row}\n"));
        assert_mentions(&scratch.refused_import(IMPORT), &["line 8", "unknown id"]);
    }
    scratch.write("it.csv", "from,to\nm1,p1\nm2,m1\n");
    assert_mentions(&scratch.refused_import(IMPORT), &["the rate is missing", "\"from\", \"to\""]);
}

#[test]
fn a_k7_trace_is_a_table_below_a_line_of_json() {
    let scratch = Scratch::yard();
    let trace = "{\"location\": \"yard\", \"channels\": [11]}\n\
                 datetime,src,dst,channel,mean_rssi,pdr,tx_count\n\
                 2025-01-05T10:00:00.0,m1,p1,11,-61.5,1.0,100\n\
                 2025-01-05T10:00:00.0,m2,p1,11,-120.2,0.95,100\n";
    scratch.write("it.csv", trace);
    for flags in ["", "--links-from-column src --links-to-column dst"] {
        assert_eq!(rates(&scratch, flags).0, [0.0, 0.05]);
    }
    assert_eq!(rates(&scratch, "--links-measure signal").0, [0.0, 1.0]);
    scratch.write("it.csv", trace.replace("m2", "m9"));
    assert_mentions(&scratch.refused_import(IMPORT), &["line 4"]);
}

#[test]
#[cfg(feature = "gis")]
fn a_percent_format_is_applied_once() {
    let scratch = Scratch::yard();
    for file in ["percent-cells.xlsx", "formats.xls"] {
        std::fs::copy(scratch.path(file), scratch.path("it.csv")).unwrap();
        for flags in ["", "--links-rate-unit percent"] {
            assert_eq!(rates(&scratch, flags).0, [0.02, 0.6, 0.05], "{file}");
        }
    }
}

#[test]
fn a_folder_may_say_that_its_links_are_for_another_reader() {
    let scratch = Scratch::yard();
    scratch.import("m.csv p.csv");
    scratch.write("imported/links.csv", "not,a,table");
    scratch.write("imported/instance.toml", "format = 2\nignore_links = true\n");
    assert!(!scratch.exits(0, "crop imported --meters 1 --out part").contains("warning"));
}
