//! The poles' costs, existing DAPs and heights, from folders and by flag, and back out.

use crate::support::{Scratch, assert_mentions, details, ids};
use dapbench::{Instance, Problem, Scenario};

const METERS: &str = "id,x,y\nm1,0,10\nm2,1000,10\nm3,9000,0\n";
const POLES: &str = "id,x,y,cost,existing,height_m\np1,0,0,1500.5,,12\np2,1000,0,80,true,\n";
const EXPECTED: [(f64, bool, Option<f64>); 2] = [(1500.5, false, Some(12.0)), (80.0, true, None)];
const FLAGS: &str = "--cost-column cost --existing-column existing --height-column height_m";

fn in_format_2(scratch: &Scratch, poles: &str) -> Result<Instance, String> {
    scratch.write("tables/instance.toml", "format = 2\n");
    scratch.tables(METERS, poles)
}

fn costs(poles: &str) -> Result<Vec<f64>, String> {
    Ok(details(&in_format_2(&Scratch::new(), poles)?).iter().map(|pole| pole.0).collect())
}

#[test]
fn an_older_folder_is_read_as_before_with_a_warning() {
    let scratch = Scratch::new();
    let hash = |instance| Problem::new(instance, Scenario::default()).unwrap().hash();
    let bare = hash(scratch.tables(METERS, "id,x,y\np1,0,0\np2,1000,0\n").unwrap());
    scratch.write("tables/links.csv", "not,a,table,of,links");
    for description in ["", "format = 1"] {
        scratch.write("tables/instance.toml", description);
        assert_eq!(hash(scratch.tables(METERS, &POLES.replace("80", "cheap")).unwrap()), bare);
        let said = scratch.exits(0, "crop tables --meters 3 --out part --force");
        assert_mentions(
            &said,
            &["\"cost\", \"existing\", \"height_m\"", "links.csv", "format = 2"],
        );
        assert_mentions(&scratch.read("part/instance.toml"), &["format = 1"]);
    }
}

#[test]
fn format_2_opens() {
    let instance = Instance::load(crate::support::fixture("folder-format-2")).unwrap();
    assert_eq!(details(&instance), EXPECTED);
    assert_eq!(
        Vec::from_iter(instance.links().unwrap().iter().map(|it| it.packet_error_rate)),
        [0.02, 1e-7]
    );
}

#[test]
fn amounts_are_read_in_the_usual_spellings_or_refused() {
    for (poles, expected) in [
        ("id;x;y;Cost\na;0;0;1.500\nb;9;0;12,5\n", [1500.0, 12.5]),
        ("id;x;y;cost\na;0,5;0;1.500\nb;9;0;2\n", [1500.0, 2.0]),
        ("id;x;y;cost\na;0.5;0;1 500,25 €\nb;9;0;0\n", [1500.25, 0.0]),
        ("id,x,y,cost\na,0.5,0,\"$1,500\"\nb,9,0,\n", [1500.0, 1.0]),
        ("id,x,y,cost\na,0,0,1.125\nb,9,0,2e3\n", [1.125, 2000.0]),
    ] {
        assert_eq!(costs(poles).unwrap(), expected, "{poles}");
    }
    for (poles, cause) in [
        ("id;x;y;cost\na;0.5;0;7\nb;9;0;1.500\n", "group thousands"),
        ("id,x,y,cost\na,0,0,7\nb,9,0,\"1,500\"\n", "group thousands"),
        ("id,x,y,cost\na,0,0,7\nb,9,0,1,500\n", "needs quotes"),
        ("id;x;y;cost\na;0;0;7,5\nb;9;0;7.5\n", "another decimal mark"),
        ("id,x,y,cost\na,0,0,$7\nb,9,0,€7\n", "another currency"),
        ("id,x,y,cost\na,0,0,7\nb,9,0,-1\n", "between 0 and"),
        ("id,x,y,cost\na,0,0,7\nb,9,0,dear\n", "not a decimal number"),
        ("id,x,y,height_m\na,0,0,7 m\nb,9,0,0.01\n", "between 0.1 and 200"),
        ("id,x,y,existing\na,0,0,WAHR\nb,9,0,planned\n", "neither true nor false"),
    ] {
        assert_mentions(&costs(poles).unwrap_err(), &["poles.csv, line 3", cause]);
    }
}

#[test]
fn import_takes_the_columns_only_by_flag() {
    let scratch = Scratch::new();
    scratch.write("m.csv", METERS);
    scratch.write("p.csv", POLES);
    assert_mentions(&scratch.exits(0, "import m.csv p.csv --out bare"), &["--cost-column"]);
    assert!(!scratch.load("bare").has_pole_details());
    assert_eq!(details(&scratch.import(&format!("m.csv p.csv {FLAGS}"))), EXPECTED);
    assert_mentions(&scratch.read("imported/instance.toml"), &["format = 2"]);
    assert_mentions(
        &scratch.refused_import("m.csv p.csv --cost-column price"),
        &["no column \"price\""],
    );

    scratch.write("p.csv", "id,x,y,Height (ft)\np1,0,0,50\n");
    assert_eq!(details(&scratch.import("m.csv p.csv --height-column 4"))[0].2, Some(15.24));
}

#[test]
fn details_stay_with_their_poles_when_rows_are_left_out() {
    let scratch = Scratch::new();
    let poles = "pole,a,,0,1\npole,b,5,0,2\npole,c,6,0,dear\npole,b,7,0,4\npole,d,8,0,5\n";
    scratch.write("both.csv", format!("kind,id,x,y,price\nmeter,m,0,0,none\n{poles}"));
    let instance = scratch.import("both.csv --cost-column price --skip-bad-rows");
    assert_eq!(ids(instance.poles()), ["b", "d"]);
    assert_eq!(details(&instance), [(2.0, false, None), (5.0, false, None)]);
}

#[test]
#[cfg(feature = "gis")]
fn gis_attributes_keep_their_types() {
    use serde_json::json;
    let scratch = Scratch::new();
    let pole = |properties| json!({"type": "Feature", "properties": properties, "geometry": {"type": "Point", "coordinates": [24.94, 60.17]}});
    let features = [
        pole(json!({"id": "p1", "cost": 1500.5, "existing": null, "height_m": "12,0"})),
        pole(json!({"id": "p2", "cost": 80, "existing": true})),
    ];
    scratch.write("p.json", json!({"type": "FeatureCollection", "features": features}).to_string());
    scratch.write("m.csv", "id,lon,lat\nm,24.9401,60.17\n");
    assert_eq!(details(&scratch.import(&format!("m.csv p.json {FLAGS}"))), EXPECTED);
    assert_mentions(&scratch.refused_import("lane.osm --cost-column cost"), &["no columns"]);
}

#[test]
fn crops_and_exported_plans_carry_them() {
    let scratch = Scratch::new();
    in_format_2(&scratch, POLES).unwrap();
    scratch.exits(0, "crop tables --box 500,-5,2000,50 --out part");
    assert_eq!(details(&scratch.load("part")), EXPECTED[1..]);

    let routes = r#"[{"meter": "m1", "pole": "p1"}, {"meter": "m2", "pole": "p2"}]"#;
    scratch.write("plan.json", format!(r#"{{"daps": ["p1", "p2"], "routes": {routes}}}"#));
    let verdict = scratch.exits(0, "verify tables plan.json --set redundancy=2");
    assert_mentions(&verdict, &["2 DAPs at a cost of 1500.5", "2 with fewer than 2 poles"]);
    assert_mentions(
        &scratch.exits(0, "export-plan tables plan.json --set redundancy=2 --format csv"),
        &[
            ",crs,limit,cost,existing,height_m,packet_error_rate,poles_in_reach\n",
            ",,1500.5,false,12.0,,\n",
            ",,0.0,true,,,\n",
            ",,,,,0.0,1\n",
            ",range,,,,,\n",
        ],
    );
}
