//! Coordinate systems. Expected positions and distances come from PROJ.

use crate::support::{Scratch, assert_mentions, assert_same_sites, hamlet};
use dapbench::Instance;

fn meter_to_pole_m(instance: &Instance) -> f64 {
    instance.meters()[0].position.distance(instance.poles()[0].position)
}

#[test]
fn four_systems_give_the_same_sites_and_the_same_optimum() {
    let scratch = Scratch::new();
    let optima = [("degrees", 4326), ("utm", 32619), ("state-plane", 2249), ("web-mercator", 3857)]
        .map(|(name, code)| {
            let instance = scratch.import(&format!("hamlet-{name}.csv --crs EPSG:{code}"));
            assert_same_sites(&instance, &hamlet(), 0.001);
            let said = scratch.exits(
                0,
                &format!(
                    "solve imported --scenario two-hop --method exact-highs --plan {name}.json"
                ),
            );
            assert_mentions(&said, &["optimal"]);
            let plan: serde_json::Value =
                serde_json::from_str(&scratch.read(&format!("{name}.json"))).unwrap();
            plan["daps"].as_array().unwrap().len()
        });
    assert!(optima[0] > 1);
    assert_eq!(optima, [optima[0]; 4]);
}

#[test]
fn a_geodesic_of_100_km_keeps_its_length_anywhere() {
    let scratch = Scratch::new();
    for (crs, from, to) in [
        ("degrees", "10,0", "10.7779799,0.45217066"),
        ("degrees", "25,78", "28.86659424,78.42221609"),
        ("degrees", "179.7,-17", "-179.48865422,-16.54658738"),
        ("degrees", "0,89.7", "100.7832012,89.21071395"),
        ("EPSG:3857", "2782987.27,11068715.66", "3040867.94,11211267.74"),
    ] {
        scratch
            .write("ends.csv", format!("kind,id,x,y\nmeter,a,{from}\nmeter,b,{to}\npole,p,{to}\n"));
        let length = meter_to_pole_m(&scratch.import(&format!("ends.csv --crs {crs}")));
        assert!((length / 100e3 - 1.0).abs() < 1e-4, "{length} m from {from}");
    }
}

#[test]
fn a_datum_that_esri_only_names_is_shifted() {
    const BRITISH_GRID: &str = r#"PROJCS["British_National_Grid",GEOGCS["GCS_OSGB_1936",
        DATUM["D_OSGB_1936",SPHEROID["Airy_1830",6377563.396,299.3249646]],PRIMEM["Greenwich",0.0],
        UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],
        PARAMETER["False_Easting",400000.0],PARAMETER["False_Northing",-100000.0],
        PARAMETER["Central_Meridian",-2.0],PARAMETER["Scale_Factor",0.9996012717],
        PARAMETER["Latitude_Of_Origin",49.0],UNIT["Meter",1.0]]"#;
    let scratch = Scratch::new();
    scratch.write("m.csv", "id,x,y\nm,400000,300000\n");
    scratch.write("p.csv", "id,lon,lat\np,-2.0014331,52.5977924\n");
    for crs in ["EPSG:27700", BRITISH_GRID] {
        assert!(
            meter_to_pole_m(&scratch.import(&format!("m.csv p.csv --meters-crs '{crs}'"))) < 1.0
        );
    }
    let unknown = BRITISH_GRID.replace("OSGB_1936", "Unheard_Of");
    assert_mentions(
        &scratch.refused_import(&format!("m.csv p.csv --meters-crs '{unknown}'")),
        &["datums"],
    );
}

#[test]
fn grids_that_are_often_described_wrongly_land_where_proj_puts_them() {
    const PLAIN_MERCATOR: &str = r#"PROJCS["WGS_84_Pseudo_Mercator",GEOGCS["GCS_WGS_1984",
        DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137,298.257223563]],PRIMEM["Greenwich",0],
        UNIT["Degree",0.017453292519943295]],PROJECTION["Mercator"],
        PARAMETER["central_meridian",0],UNIT["Meter",1]]"#;
    const UTM_WITH_HEIGHT: &str = r#"COMPOUNDCRS["both",PROJCRS["grid",BASEGEOGCRS["WGS 84",
        DATUM["World Geodetic System 1984",ELLIPSOID["WGS 84",6378137,298.257223563]]],
        ID["EPSG",32615]],VERTCRS["height",VDATUM["sea"],ID["EPSG",5703]]]"#;
    let scratch = Scratch::new();
    for (crs, own, degrees) in [
        (PLAIN_MERCATOR, "2782987.27,14368684.28", "25,78"),
        (UTM_WITH_HEIGHT, "484209.55,4971861.22", "-93.2,44.9"),
        ("EPSG:5513", "1041424.28,744125.86", "14.4,50.1"),
    ] {
        scratch.write("m.csv", format!("id,x,y\nm,{own}\n"));
        scratch.write("p.csv", format!("id,lon,lat\np,{degrees}\n"));
        let instance = scratch.import(&format!("m.csv p.csv --meters-crs '{crs}'"));
        assert!(meter_to_pole_m(&instance) < if crs == "EPSG:5513" { 15.0 } else { 0.1 }, "{crs}");
    }
}

#[test]
fn a_wrong_system_is_refused() {
    let scratch = Scratch::new();
    for (crs, cause) in [
        ("EPSG:99999", "not built in"),
        ("furlongs", "no coordinate system"),
        ("EPSG:32619", "look like degrees"),
        ("feet", "look like degrees"),
    ] {
        assert_mentions(
            &scratch.refused_import(&format!("hamlet-degrees.csv --crs {crs}")),
            &[cause],
        );
    }
}
