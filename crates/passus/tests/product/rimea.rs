//! RiMEA's tests: the default model passes them, and each criterion fails under a wrong setting.

use serde_json::Value;

use crate::support::Desk;

/// Each check's id and whether it passed. None may have failed only because it could not be run.
fn verdicts(desk: &Desk, flags: &str) -> Vec<(String, bool)> {
    let reply = desk.json(&format!("verify rimea {flags}"));
    let verdict = |check: &Value| {
        assert!(!check["id"].as_str().unwrap().ends_with("/runs"), "{flags}: {check}");
        (check["id"].as_str().unwrap().into(), check["passed"] == true)
    };
    reply["checks"].as_array().unwrap().iter().map(verdict).collect()
}

/// Tests 4, 8 and 15 take minutes, so the `verify` crate runs them at a reduced size.
#[test]
fn the_default_model_passes_all_other_tests() {
    let desk = Desk::new();
    for number in (1..=16).filter(|number| ![4, 8, 15].contains(number)) {
        let verdicts = verdicts(&desk, &format!("--only {number}"));
        assert_eq!(verdicts.len(), if number == 12 { 5 } else { 1 });
        assert!(verdicts.iter().all(|(_, passed)| *passed), "{verdicts:?}");
    }
    assert!(desk.read("runs/verify-rimea/report.html").contains("not the text of the RiMEA guideline"));
}

#[test]
fn each_criterion_fails_under_a_wrong_setting() {
    let (desk, few) = (Desk::new(), "--set sources.0.count=20");
    for (number, flags) in [
        (1, "--set model.update=sequential --set model.time_step=1"),
        (2, "--set populations.default.speed_upstairs=0.8"),
        (3, "--set populations.default.speed_downstairs=0.6"),
        (
            4,
            "--set sources.0.count=50 --set sources.0.area.rect=[430,4,440,6] --set floors.0.walkable.rect=[400,3,560,7]",
        ),
        (5, "--set sources.3.premovement=0"),
        (6, "--set floors.0.walkable.0.rect=[0,0,12,13]"),
        (7, "--set sources.0.population=imo-passengers"),
        (8, r#"--set sources=[{"positions":[[1,1]],"route":["exit"]}]"#),
        (9, r#"--set sources.0.count=20 --set sources.0.area.rect=[2,1,28,4]"#),
        (10, r#"--set sources.0.route=["second"]"#),
        (11, "--set route_choice=shortest --set sources.0.count=60"),
        (13, r#"--set populations={"default":{"speed_downstairs":0.4,"speed_upstairs":1}} --set sources.0.count=30"#),
        (14, r#"--set populations.default.avoids=["stairs"]"#),
        (15, &format!("{few} --set targets.0.area.rect=[10,0,11,20]")),
        (16, "--set model.mean_speed=0.4 --set model.speed_sd=0.01"),
    ] {
        assert_eq!(
            verdicts(&desk, &format!("--only {number} {flags}")).iter().map(|(_, passed)| *passed).collect::<Vec<_>>(),
            [false],
            "{number}"
        );
    }
    // Two people on one file never meet, and arrive before the second door.
    let lonely = r#"--set sources.0.count=2 --set sources.0.rate=0.1 --set targets.0.area.rect=[10,4,10.1,6] --set floors.0.walkable=[{"rect":[0,0,31,10]}]"#;
    let verdicts = verdicts(&desk, &format!("--only 12 {lonely}"));
    assert!(verdicts.len() == 5 && verdicts.iter().all(|(_, passed)| !passed), "{verdicts:?}");
}

#[test]
fn a_wrong_model_is_refused_and_one_that_does_not_fit_fails() {
    let desk = Desk::new();
    desk.refuses("verify rimea --model orka", &["did you mean \"orca\""]);
    desk.refuses("verify rimea --preset labratory", &["did you mean \"laboratory\""]);
    desk.refuses("verify rimea --set duraton=7", &["did you mean \"duration\""]);
    desk.refuses("verify papers --model orca", &["their own models"]);
    let reply = desk.json("verify rimea --only 10 --set model.radius=0.6");
    assert_eq!((&reply["checks"][0]["id"], &reply["checks"][0]["passed"]), (&"rimea/10/runs".into(), &false.into()));
    assert_eq!(reply["tested"], "optimal-steps with the preset standard, and model.radius=0.6");
}
