//! The charts of `report --figures`.

use crate::bench::{BEST, Bench, ONE_MORE};

/// The text of each label, in the order of drawing.
fn labels(svg: &str) -> Vec<&str> {
    let lines = Vec::from_iter(svg.lines());
    lines.windows(2).filter(|two| two[0].starts_with("<text")).map(|two| two[1]).collect()
}

fn number(line: &str, attribute: &str) -> f64 {
    let rest = line.split_once(&format!(" {attribute}=\"")).unwrap().1;
    rest.split('"').next().unwrap().parse().unwrap()
}

/// The values of the corners of the first method's line, read off the y axis.
fn values(svg: &str) -> Vec<f64> {
    let lines = Vec::from_iter(svg.lines());
    let ticks = lines.windows(2).filter(|two| two[0].contains("text-anchor=\"end\""));
    let ticks = Vec::from_iter(ticks.map(|two| (number(two[0], "y"), two[1].parse().unwrap())));
    let ((bottom, least), (top, most)): ((f64, f64), _) = (ticks[0], ticks[ticks.len() - 1]);
    let curves = lines.iter().filter(|it| it.starts_with("<polyline") && it.contains("#0072B2"));
    let points = curves.copied().next_back().unwrap().split("points=\"").nth(1).unwrap();
    let heights = points.split(' ').filter_map(|at| at.split_once(',')?.1.parse::<f64>().ok());
    let value = |y| least + (most - least) * (bottom - y) / (bottom - top);
    heights.map(|y| (value(y) * 10.0).round() / 10.0).collect()
}

/// With `k` of 1 it needs 2 DAPs, with 2 it needs 2 or 3 by the seed, and with 3 it needs 3.
fn swept() -> Bench {
    let bench = Bench::new();
    bench.write("mine.sh", &format!("case $4$3 in 1?|21) {BEST};; *) {ONE_MORE};; esac"));
    let command = "sh mine.sh {input} {plan} {seed} {k}";
    let methods = format!("[{{ name = 'mine', command = '{command}', params.k = [1, 2, 3] }}]");
    let sweep = "sweep = { max_hops = [2, 'none'] }\nseeds = [1, 2]";
    bench.write("suite.toml", &format!("instances = ['villages']\nmethods = {methods}\n{sweep}"));
    bench.run("compare suite.toml --jobs 2 --out results").exits(0);
    bench.run("report results --figures charts --figure-format svg,pdf").exits(0);
    bench
}

#[test]
fn sweeps_and_solved_problems_are_charted_with_one_key_for_all_seeds() {
    let bench = swept();
    let chart = |name: &str| bench.read(&format!("charts/{name}.svg"));
    assert_eq!(values(&chart("daps-by-k-of-mine")), [2.0, 2.5, 3.0]);
    assert!(labels(&chart("daps-by-max-hops")).contains(&"none"));
    assert_eq!(values(&chart("solved-by-time")).last(), Some(&2.0));
    let progress = chart("progress-1-villages-paper-max-hops-2");
    assert_eq!(labels(&progress).iter().filter(|it| it.contains("mine")).count(), 3);
    bench.run("report results --format html").exits(0).says("DAPs against k of mine");
    let table = bench.run("report results --format csv --methods mine").exits(0).out;
    assert!(table.contains(",params_k\n") && table.ends_with(",3\n"), "{table}");
}

#[test]
fn a_pdf_holds_every_label_of_its_svg_and_warns_of_letters_that_it_lacks() {
    let bench = swept();
    let solve = "solve villages --method greedy --plan plan.json";
    bench.run(solve).exits(0);
    let plot = "plot villages plan.json --out charts --figure-format svg,pdf";
    bench.run(&format!("{plot} --title 村ö≤")).exits(0).says("map.pdf shows ? for 村,");
    bench.run(plot).exits(0);
    for file in bench.files("charts").iter().filter(|it| it.extension().unwrap() == "svg") {
        let (svg, pdf) = (std::fs::read_to_string(file).unwrap(), file.with_extension("pdf"));
        let pdf = String::from_utf8_lossy(&std::fs::read(pdf).unwrap()).into_owned();
        assert!(pdf.starts_with("%PDF-") && !pdf.contains("NaN"));
        for label in labels(&svg).into_iter().filter(|it| !it.is_empty()) {
            let shown = format!("({}) Tj", quick_xml::escape::unescape(label).unwrap());
            assert!(pdf.contains(&shown), "{shown} is not in {file:?}");
        }
    }
}

#[test]
fn long_names_that_end_alike_get_notes_and_no_line_leaves_the_page() {
    let bench = Bench::new();
    let long = "+reliability=0.9+penetration_db=1+traffic_scale=0.5+max_meters_per_dap=100";
    let sets = long.replace('+', " --set ");
    let scenarios = "--scenario two-hop --scenario four-hop";
    bench.run(&format!("compare villages {scenarios} {sets} --methods greedy --out r")).exits(0);
    let latex = bench.run("report r --format latex --figures charts").exits(0).out;
    assert!(latex.lines().filter(|it| it.contains(" & ")).all(|it| it.len() < 150), "{latex}");
    let table = bench.run("report r --format markdown").exits(0);
    table.says(r"four-hop...per\_dap=100 \[n2\]").says(r"\[n2\] four-hop+reliability=0.9+");
    let chart = bench.read("charts/gap-by-scenario.svg");
    assert!(labels(&chart).contains(&"two-hop+...per_dap=100 [n1]"), "{chart}");
    assert!(labels(&chart).concat().contains(&format!("[n2] four-hop{long}")));
}
