//! The command that runs the papers' experiments again.

use serde_json::{Value, json};

use crate::support::Desk;

#[test]
fn a_verification_gives_both_figures_and_a_verdict() {
    let desk = Desk::new();
    let reply = desk.json("verify papers --only Steps/Wall --out walls");
    let [check] = &reply["checks"].as_array().unwrap()[..] else { panic!("{reply}") };
    assert_eq!((&check["id"], &check["passed"]), (&"steps/wall-distance/mean".into(), &true.into()));
    let page = desk.read("walls/report.html");
    let [expected, measured] = ["expected", "measured"].map(|key| check[key].as_str().unwrap());
    assert!(expected.contains("0.85 m") && page.contains(expected) && page.contains(measured));
    assert!(check["kind"] == "own_expectation" && page.contains("It echoes an input"), "{check}");
    let counts = ["published_figure", "own_expectation"].map(|kind| reply["counts"][kind].clone());
    assert_eq!(counts, [json!({"total": 0, "passed": 0}), json!({"total": 1, "passed": 1})]);
    assert!(page.contains("Own expectations met: 1 of 1.") && !page.contains("eproduced"));
    assert_eq!(page.matches("<figure").count(), 2);
    assert_eq!(serde_json::from_str::<Value>(&desk.read("walls/checks.json")).unwrap(), reply);

    let one = desk.json("verify papers --only steps/heuristics-bottleneck/queue --out walls");
    assert_eq!((one["checks"].as_array().unwrap().len(), &one["checks"][0]["passed"]), (1, &true.into()));
    assert_eq!(one["checks"][0]["kind"], "published_trend");
}

#[test]
fn only_a_strict_verification_exits_with_a_failure() {
    let (desk, wrong) = (Desk::new(), "verify rimea --only 1 --out checks --set populations.default.speed=1");
    assert!(desk.run("verify rimea --only 1 --strict").expect(0).stdout.contains("Published figures met: 1 of 1."));
    desk.run(wrong).expect(0);
    let reply = desk.run(&format!("{wrong} --strict --json")).expect(1).json();
    assert_eq!(reply["counts"]["published_figure"], json!({"total": 1, "passed": 0}));
    assert_eq!(serde_json::from_str::<Value>(&desk.read("checks/checks.json")).unwrap(), reply);
}

#[test]
fn an_unknown_check_and_a_folder_of_others_are_refused() {
    let desk = Desk::new();
    desk.refuses("verify papers --only walls", &["no check's id begins with \"walls\"", "steps/wall-distance"]);
    desk.refuses("verify papers --only steps/wall-distance/x", &["steps/wall-distance/mean"]);
    desk.run("new room --out room.json").expect(0);
    desk.run("run room.json --no-report --out room").expect(0);
    desk.refuses("verify papers --out room", &["holds a run, which a verification does not replace"]);
    assert!(!desk.path("runs/verify-papers").exists());
}
