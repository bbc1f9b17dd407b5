//! The user's own links, from folders and by flag.

use crate::support::{Scratch, assert_mentions, spelled};
use dapbench::{Instance, Options, Problem, Scenario, Status, built_in_methods};

const HEADER: &str = "from,to,kind,packet_error_rate\n";
const EXPECTED: [&str; 2] = ["a meter ä 0.05", "a pole p 0.1"];

fn with_links(scratch: &Scratch, links: impl AsRef<[u8]>) -> Result<Instance, String> {
    scratch.write("tables/instance.toml", "format = 2\n");
    scratch.write("tables/links.csv", links);
    scratch.tables("id,x,y\na,0,0\nä,9000,0\n7,50,0\n", "id,x,y\np,10,0\n7,20,0\n")
}

#[test]
fn links_are_read_in_the_spellings_of_other_tables() {
    let scratch = Scratch::new();
    for table in [
        "from,to,kind,packet_error_rate\na,ä,meter,0.01\nä,a,meter,0.05\na,p,pole,0.1\n",
        "Survey\r\n\r\nFrom;To;Kind;Packet Error Rate\r\nä;a;Meter;0,050\r\n# note\r\np;a;meter;1,0E-01\r\n",
        "PER (%)\tsource\ttarget\n5\ta\tä\n10\ta\tp\n",
        "# from to kind per\na  ä meter 5%\na p pole 10%\n",
        "a,ä,meter,0.05\na,p,pole,0.1\n",
    ] {
        let utf16 = Vec::from_iter(table.encode_utf16().flat_map(u16::to_le_bytes));
        for bytes in [table.as_bytes(), &utf16] {
            assert_eq!(spelled(&with_links(&scratch, bytes).unwrap()), EXPECTED, "{table}");
        }
    }
}

#[test]
fn a_bad_link_is_an_error_with_its_line() {
    let scratch = Scratch::new();
    for (row, cause) in [
        ("z,p,pole,0", "no meter or pole is called \"z\""),
        ("a,p,meter,0", "no meter is called \"p\""),
        ("a,ä,pole,0", "no pole is called \"ä\""),
        ("a,7,,0", "a meter and of a pole"),
        ("p,p,pole,0", "both poles"),
        ("a,a,meter,0", "to itself"),
        ("a,p,mast,0", "neither meter nor pole"),
        ("a,p,pole,1.5", "between 0 and 1"),
        ("a,p,pole,-0.1", "between 0 and 1"),
        ("a,p,pole,nan", "not a number"),
        ("a,p,pole", "not a number"),
        ("a,p,pole,0,05", "needs quotes"),
        ("a,p,pole,\"0\na,7,pole,0", "a quote opens"),
    ] {
        let error = with_links(&scratch, format!("{HEADER}a,p,pole,0\n{row}\n")).unwrap_err();
        assert_mentions(&error, &["links.csv, line 3", cause]);
    }
    assert_mentions(
        &with_links(&scratch, "from,to,rssi\na,p,-80\n").unwrap_err(),
        &["signal strength", "import --links"],
    );
}

#[test]
fn import_and_crop_carry_links_and_leave_no_stale_ones() {
    let scratch = Scratch::new();
    with_links(&scratch, HEADER).unwrap();
    scratch.write("survey.csv", "tx,rx,loss\na,ä,0.05\na,p,0.1\nä,p,0.7\nlost,p,0\n");
    let import = "tables/meters.csv tables/poles.csv --links survey.csv --links-from-column tx \
                  --links-to-column 2 --links-rate-column loss";
    assert_mentions(&scratch.refused_import(import), &["line 5", "--skip-bad-rows"]);
    let said = scratch.exits(0, &format!("import {import} --skip-bad-rows --out town"));
    assert_mentions(
        &said,
        &["Read 3 links", "drops 1 of the 3 links", "1 of 3 meters have a pole"],
    );
    assert_eq!(spelled(&scratch.load("town"))[..2], EXPECTED);

    scratch.exits(0, "crop town --box -1,-1,100,1 --out part");
    assert_eq!(spelled(&scratch.load("part")), EXPECTED[1..]);
    scratch.exits(0, "crop rural-47 --meters 5 --out part --force");
    assert!(!scratch.path("part/links.csv").exists());

    scratch.write("own/links.csv", "mine");
    assert_mentions(&scratch.exits(2, "crop town --meters 1 --out own"), &["links.csv", "--force"]);
    assert_eq!(scratch.read("own/links.csv"), "mine");
}

#[test]
fn a_command_tells_once_how_many_links_are_dropped() {
    let scratch = Scratch::new();
    with_links(&scratch, format!("{HEADER}a,p,pole,0\nä,p,pole,0.5\n")).unwrap();
    scratch.write("plan.json", r#"{"daps": ["p"], "routes": [{"meter": "a", "pole": "p"}]}"#);
    for line in ["verify tables plan.json", "compare tables --methods greedy,search"] {
        let said = String::from_utf8(scratch.run(&format!("{line} --set link_model=file")).stderr)
            .unwrap();
        assert_eq!(said.matches("drops 1 of the 2 links").count(), 1, "{line}: {said}");
    }
}

#[test]
#[cfg(feature = "gis")]
fn links_come_from_archives_and_from_the_attributes_of_lines() {
    use serde_json::json;
    let scratch = Scratch::new();
    with_links(&scratch, HEADER).unwrap();
    let table = format!("{HEADER}a,ä,meter,0.05\na,p,pole,0.1\n");
    scratch.write(
        "all.zip",
        crate::support::zipped(&[("meters.csv", b"id"), ("radio_links.csv", table.as_bytes())]),
    );
    let line = |to, rate| {
        let geometry = json!({"type": "LineString", "coordinates": [[0, 0], [1, 1]]});
        json!({"type": "Feature", "properties": {"from": "a", "to": to, "per": rate}, "geometry": geometry})
    };
    let features = [line("ä", 0.05), line("p", 0.1)];
    scratch.write(
        "lines.json",
        json!({"type": "FeatureCollection", "features": features}).to_string(),
    );
    let import = |file| format!("tables/meters.csv tables/poles.csv --links {file}");
    for file in ["all.zip", "lines.json"] {
        assert_eq!(spelled(&scratch.import(&import(file))), EXPECTED);
    }
    assert_mentions(&scratch.refused_import(&import("lane.osm")), &["no radio links"]);
}

#[test]
fn links_written_out_from_a_path_loss_model_give_the_same_optimum() {
    let scratch = Scratch::new();
    let exact = built_in_methods().into_iter().find(|it| it.name() == "exact-highs").unwrap();
    for (name, scenario) in [
        ("rural-47", "paper"),
        ("suburban-74", "two-hop"),
        ("suburban-60", "busy"),
        ("urban-161", "urban"),
    ] {
        let (instance, scenario) =
            (Instance::load(name).unwrap(), Scenario::load(scenario).unwrap());
        scratch.exits(0, &format!("crop {name} --box -1e8,-1e8,1e8,1e8 --out {name}-copy"));
        let by_model = Problem::new(instance.clone(), scenario.clone()).unwrap();
        let mut table = HEADER.to_owned();
        for from in by_model.required() {
            let meters = by_model.neighbours(from).map(|(to, rate)| (&instance[to], "meter", rate));
            let poles =
                by_model.poles_in_range(from).map(|(to, rate)| (&instance[to], "pole", rate));
            for (to, kind, rate) in meters.chain(poles) {
                table += &format!("{},{},{kind},{rate:e}\n", instance[from].id, to.id);
            }
        }
        scratch.write(&format!("{name}-copy/links.csv"), table);
        scratch.write(&format!("{name}-copy/instance.toml"), "format = 2\n");
        let copy = scratch.load(&format!("{name}-copy"));
        let by_file = Problem::new(copy, scenario.with(["link_model=file"]).unwrap()).unwrap();
        assert!(by_file.required().eq(by_model.required()), "{name}");

        let [first, second] =
            [&by_model, &by_file].map(|it| it.solve(exact.as_ref(), &Options::default()).unwrap());
        assert_eq!((first.status(), second.status()), (Status::Optimal, Status::Optimal), "{name}");
        assert_eq!(first.daps(), second.daps(), "{name}");
        let verdicts = [&by_model, &by_file].map(|it| (it, it.verify(second.plan().unwrap())));
        for meter in by_model.required() {
            let [model, file] = verdicts.each_ref().map(|(it, verdict)| verdict.service(it, meter));
            assert!(model.is_some() && model == file, "{name}: {model:?} {file:?}");
        }
    }
}
