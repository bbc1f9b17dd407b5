//! `simulate`, `plot` and the figures of `report`, as a user runs them.

use quick_xml::events::Event;
use serde_json::{Value, json};
use std::process::Command;

const ODD_ID: &str = "</script><b>&\u{1b}[31m";

struct Folder(tempfile::TempDir);

struct Ran {
    code: i32,
    out: String,
    errors: String,
}

impl Folder {
    /// Two meters on either side of a pole, which cannot hear each other, and one out of reach.
    fn with_hidden_pair() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        let sites = format!(
            "kind,id,x,y\npole,p,0,0\npole,q,0,50\nmeter,west,-200,0\nmeter,{ODD_ID},200,0\nmeter,lost,2000,0\n"
        );
        folder.write("sites.csv", &sites);
        folder.write_plan([None, None]);
        folder
    }

    fn write_plan(&self, parents: [Option<&str>; 2]) {
        let routes = ["west", ODD_ID].into_iter().zip(parents);
        let routes = routes.map(|(id, parent)| json!({"meter": id, "parent": parent, "pole": "p"}));
        let plan =
            json!({"daps": ["p", "q"], "added_later": ["q"], "routes": Vec::from_iter(routes)});
        self.write("plan.json", &plan.to_string());
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.0.path().join(name), text).unwrap();
    }

    fn run(&self, line: &str) -> Ran {
        let mut command = Command::new(env!("CARGO_BIN_EXE_dapbench"));
        let output = command.args(line.split(' ')).current_dir(self.0.path()).output().unwrap();
        let [out, errors] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        Ran { code: output.status.code().unwrap(), out, errors }
    }

    fn succeed(&self, line: &str) -> String {
        let ran = self.run(line);
        assert_eq!(ran.code, 0, "{}", ran.errors);
        ran.out
    }

    /// The words of an SVG file, which must be sound XML with no unplaced point.
    fn words_in(&self, name: &str) -> String {
        let svg = std::fs::read_to_string(self.0.path().join(name)).unwrap();
        assert!(!svg.contains("NaN") && !svg.contains('\u{1b}'), "{name}");
        let mut reader = quick_xml::Reader::from_str(&svg);
        let mut words = String::new();
        loop {
            match reader.read_event().unwrap() {
                Event::Start(tag) if tag.name().as_ref() == "text" => {
                    let text = reader.read_text(tag.name()).unwrap();
                    words += &quick_xml::escape::unescape(&text).unwrap();
                }
                Event::Eof => return words,
                _ => {}
            }
        }
    }
}

#[test]
fn a_seed_decides_the_simulation_of_all_six_classes() {
    let folder = Folder::with_hidden_pair();
    let simulate = |seed: u32| -> Value {
        let line = format!("simulate sites.csv plan.json --hours 900 --format json --seed {seed}");
        serde_json::from_str(&folder.succeed(&line)).unwrap()
    };
    let result = simulate(1);
    assert_eq!(result, simulate(1));
    assert_ne!(result["classes"], simulate(2)["classes"]);
    let classes = result["classes"].as_array().unwrap();
    assert_eq!(classes.iter().filter(|class| class["packets"].as_u64() > Some(0)).count(), 6);
    let readings = classes.iter().find(|class| class["name"] == "periodic-reading").unwrap();
    assert_eq!(readings["packets"], 2 * 4 * 900);
}

/// The model knows nothing of hidden meters, so it accepts this plan.
#[test]
fn meters_that_miss_the_target_are_named() {
    let folder = Folder::with_hidden_pair();
    let line = "simulate sites.csv plan.json --set traffic_scale=1000 --set attempts=1 \
                --set reliability=0.995 --hours 5 --svg curves.svg";
    let text = folder.succeed(line);
    assert!(text.contains("NC: 2 meters missed the target"), "{text}");
    assert!(
        text.contains("MC: no meter was seen to miss") && text.contains("optimistic"),
        "{text}"
    );
    assert!(text.contains("west (1 hop)") && !text.contains('\u{1b}'), "{text}");
    assert!(folder.words_in("curves.svg").contains("analytic"));
    let alone = folder.succeed(&format!("{line} --meter west"));
    assert!(alone.contains("NC: 1 meter missed the target"), "{alone}");
}

#[test]
fn what_cannot_be_simulated_is_refused_with_its_cause() {
    let folder = Folder::with_hidden_pair();
    for (flags, cause) in [
        ("--hours 0", "--hours must lie above 0"),
        ("--hours NaN", "--hours must lie above 0"),
        ("--hours 1e12", "at most"),
        ("--meter nobody", "no meter \"nobody\""),
        ("--meter lost", "\"lost\" has no route"),
        ("--set traffic_scale=0", "no traffic"),
    ] {
        let ran = folder.run(&format!("simulate sites.csv plan.json {flags}"));
        assert!(ran.code == 2 && ran.errors.contains(cause), "{flags}: {}", ran.errors);
    }
    folder.write_plan([Some(ODD_ID), Some("west")]);
    let ran = folder.run("simulate sites.csv plan.json --set link_model=range --set meter_range_m=500 --set pole_range_m=500");
    assert!(ran.code == 1 && ran.out.is_empty() && ran.errors.contains("ring"), "{}", ran.errors);
}

#[test]
fn plot_can_colour_by_airtime() {
    let folder = Folder::with_hidden_pair();
    folder.succeed("plot sites.csv plan.json --colour airtime");
    assert!(folder.words_in("figures/map.svg").contains("airtime ≤ 5%"));
    let mut maps = ["1", "1000"]
        .map(|scale| {
            folder.run(&format!(
                "plot sites.csv plan.json --colour airtime --set traffic_scale={scale}"
            ));
            std::fs::read_to_string(folder.0.path().join("figures/map.svg")).unwrap()
        })
        .into_iter();
    // Meters are drawn as paths, in the scale's first colour and then in its third.
    for colour in ["#bddf26", "#21a585"] {
        assert!(maps.next().unwrap().contains(&format!("<path stroke=\"{colour}\"")));
    }
}

#[test]
fn plot_draws_the_map_and_the_three_distributions() {
    let folder = Folder::with_hidden_pair();
    folder.succeed("plot sites.csv plan.json --colour hops --title <b>&\u{1b}");
    let map = folder.words_in("figures/map.svg");
    for words in
        ["<b>&", "1 first-phase DAP", "1 added later", "1 set aside: no-route", "1 hop", "200 m"]
    {
        assert!(map.contains(words), "{words} is not in {map}");
    }
    for (name, words) in
        [("meters-per-dap", "mean 1.0"), ("hops", "mean 1.0"), ("queueing-delay", "NC, mean")]
    {
        assert!(folder.words_in(&format!("figures/{name}.svg")).contains(words), "{name}");
    }
}

#[test]
fn an_invalid_plan_is_drawn_and_marked_so() {
    let folder = Folder::with_hidden_pair();
    folder.write_plan([Some(ODD_ID), Some("west")]);
    assert_eq!(folder.run("plot sites.csv plan.json").code, 1);
    let map = folder.words_in("figures/map.svg");
    assert!(map.contains("not a valid plan") && map.contains("2 unserved"), "{map}");
}

#[test]
fn a_report_writes_its_charts_and_outlives_a_damaged_plan() {
    let folder = Folder::with_hidden_pair();
    folder.write("none.csv", "kind,id,x,y\npole,p,0,0\nmeter,m,9000,0\n");
    folder.succeed("compare sites.csv none.csv --methods greedy,exact-highs --out results");
    let sound = folder.run("report results --format html --figures charts");
    assert!(sound.code == 0 && !sound.errors.contains("warning"), "{}", sound.errors);
    assert!(!sound.out.contains("</script><b>"));
    let charts = Vec::from_iter(std::fs::read_dir(folder.0.path().join("charts")).unwrap());
    assert_eq!(charts.len(), 7 + 2);
    for chart in charts {
        assert!(folder.words_in(chart.unwrap().path().to_str().unwrap()).contains("exact-highs"));
    }
    for plan in std::fs::read_dir(folder.0.path().join("results/plans")).unwrap() {
        std::fs::write(plan.unwrap().path(), r#"{"daps": ["p"], "routes": []}"#).unwrap();
    }
    let damaged = folder.run("report results --format html");
    assert!(damaged.out.contains("does not match its record"));
    assert!(damaged.errors.contains("does not match its record"), "{}", damaged.errors);
}
