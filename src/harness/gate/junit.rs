//! A check's findings as JUnit XML, which CI services display.

use super::findings::Finding;
use crate::harness::record::printable;
use std::fmt::Write;

pub(crate) fn junit(findings: &[Finding]) -> String {
    let escape = |text: &str| {
        let legal = printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
        quick_xml::escape::escape(legal).into_owned()
    };
    let (tests, failures) = (findings.len(), findings.iter().filter(|it| !it.passes).count());
    let counts = format!(r#"tests="{tests}" failures="{failures}" errors="0""#);
    let mut xml = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n  \
         <testsuite name=\"dapbench check\" {counts}>\n"
    );
    for Finding { method, subject, kind, passes, detail, seconds, .. } in findings {
        let (method, subject, detail) = (escape(method), escape(subject), escape(detail));
        let body = match passes {
            false => format!(r#"<failure type="{kind}" message="{detail}">{detail}</failure>"#),
            true => format!("<system-out>{kind}: {detail}</system-out>"),
        };
        let case = format!(r#"classname="{method}" name="{subject}" time="{seconds:.3}""#);
        let _ = writeln!(xml, "    <testcase {case}>{body}</testcase>");
    }
    xml + "  </testsuite>\n</testsuites>\n"
}
