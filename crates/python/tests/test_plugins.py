import numpy as np
import shapely
from support import Case, command, shun_west, straight, walkway

import passus


class Plugins(Case):
    def test_a_model_sees_the_people_and_the_walls_that_are_there(self):
        seen, scenario = [], walkway(obstacles=shapely.box(5, 2.4, 7, 2.5))
        scenario["sources.0"] = {"positions": [[6, 0.5], [6.9, 1.7], [6.9, 3.0]], "route": ["east"]}
        scenario.start(model=passus.Model(lambda crowd: seen.append(crowd) or crowd.ways, reach=1.6)).step()
        crowd = seen[0]
        self.assertEqual((crowd.ids.tolist(), crowd.neighbours.rows.tolist(), crowd.time), ([1, 2, 3], [0, 1], 0))
        np.testing.assert_allclose(crowd.neighbours.offsets, [[0.9, 1.2], [-0.9, -1.2]], atol=1e-3)
        np.testing.assert_allclose(crowd.walls.min(crowd.walls.distances), [0.5, 0.7, 0.5], atol=1e-6)
        np.testing.assert_allclose(crowd.ways[0], [1, 0], atol=0.1)

    def test_a_model_moves_only_its_region_and_its_run_can_be_read_without_it(self):
        scenario = walkway()
        scenario["sources.0"] = {"positions": [[1.3, 3]], "route": ["east"]}
        scenario["floors.0.regions"] = [{"area": shapely.box(7, 0, 13, 6), "model": passus.Model(straight)}]
        run = scenario.run(self.folder / "run", set={"floors.0.regions.0.model.pace": 0.25})
        self.assertAlmostEqual(run.egress_time, 12 + 6 / 0.25, delta=2.5)
        self.assertAlmostEqual(
            command("measure", run.path, "--area", shapely.box(9, 0, 12, 6))["areas"]["1"]["speed"], 0.25, 2
        )
        self.assertIn('"straight" is not a part of passus', command("check", run.path, check=False)["error"])

    def test_a_calibration_finds_the_value_that_a_model_of_ones_own_had(self):
        model = passus.Model(straight, bounds={"pace": (0.2, 2)}, time_step=0.2)
        recording = walkway(10).run(model=model.with_values(pace=0.6), report=False)
        data = {"recording": recording, "kept_aside": 0, "free_speeds": "model"}
        scenario = walkway()
        scenario["sources.0"] = {"positions": [[1.3, 3]], "route": ["east"]}
        drill = {"scenario": scenario, "measured": {"egress_time": 18 / 0.6}}
        self.assertAlmostEqual(passus.calibrate(drill, model=model, evaluations=20).fitted["pace"], 0.6, delta=0.01)
        # The preset's people walk at 1.34 m/s, where the recorded ones walked at 0.6 m/s.
        found = passus.calibrate(data, model=model, evaluations=15).fitted["pace"]
        self.assertAlmostEqual(found, 0.6 / 1.34, delta=0.07)

    def test_a_rule_decides_the_exits_and_can_be_calibrated(self):
        scenario = walkway()
        positions = [[x + 0.5, 1 + 2 * (x % 3)] for x in range(2, 10)]
        scenario["sources.0"] = {"positions": positions, "route": [["west", "east"]]}
        rule = passus.RouteRule(shun_west, bounds={"detour": (0, 20)})
        # From x, the east is 20 - 2 x seconds further than the west.
        for detour, eastward in ((0, 0), (6, 3), (16, 8)):
            run = scenario.run(route_rule=rule.with_values(detour=detour), report=False)
            self.assertEqual(run.summary["targets"]["east"]["arrived"], eastward)
        drill = {"scenario": scenario, "measured": {"targets.east.arrived": 3}}
        fitted = passus.calibrate(drill, route_rule=rule, evaluations=12).fitted
        self.assertEqual(list(fitted), ["rule_detour"])
        self.assertAlmostEqual(fitted["rule_detour"], 6, delta=1)

    def test_a_rule_outlasts_a_change_of_model_and_saved_values_outlast_their_function(self):
        scenario, rule = walkway(4), passus.RouteRule(shun_west).with_values(detour=99)
        scenario["sources.0.route"] = [["west", "east"]]
        models = ["orca", passus.Model(straight)]
        runs = passus.ensemble(scenario, 1, route_rule=rule, vary={"model": models}, maps=False).to_pandas()
        self.assertEqual(runs["targets.east.arrived"].tolist(), [4, 4])
        first = scenario.run(route_rule=rule, set={"model": models[1], "model.pace": 0.5}, report=False)
        again = passus.Scenario.load(first).run(model=models[1], route_rule=passus.RouteRule(shun_west), report=False)
        self.assertEqual((again.egress_time, again.summary["targets"]["east"]["arrived"]), (first.egress_time, 4))

    def test_ctrl_c_in_the_middle_of_a_model_leaves_the_simulation_whole(self):
        presses = [KeyboardInterrupt]

        def interrupted(crowd):
            if crowd.time > 3 and presses:
                raise presses.pop()
            return crowd.ways

        simulation = walkway(2).start(model=passus.Model(interrupted), report=False)
        self.assertRaises(KeyboardInterrupt, simulation.step, 100)
        self.assertEqual(simulation.finish().egress_time, walkway(2).run(model=passus.Model(straight)).egress_time)

    def test_an_exception_in_ones_own_code_reaches_the_caller_and_is_never_a_result(self):
        def fails_late(crowd, pace=1.0):
            return crowd.ways if crowd.time < 2 else 1 / 0

        model, out = passus.Model(fails_late, bounds={"pace": (0.5, 2)}), self.folder / "run"
        self.assertRaises(ZeroDivisionError, walkway(3).run, out, model=model)
        self.assertEqual(passus.Run(out).summary["status"], "interrupted")
        self.assertRaises(ZeroDivisionError, passus.ensemble, walkway(3), 4, model=model)
        drill = {"scenario": walkway(3), "measured": {"egress_time": 20}}
        self.assertRaises(ZeroDivisionError, passus.calibrate, drill, model=model)
        wrong = {"shape": lambda crowd: crowd.free_speeds, "velocity .*nan": lambda crowd: crowd.ways * np.nan}
        for words, function in wrong.items():
            self.assertRaisesRegex(passus.InputError, words, walkway(3).run, model=passus.Model(function))

    def test_a_fault_late_in_a_study_ends_it_and_leaves_no_results(self):
        def failing(fail, is_late):
            def move(crowd, pace=1.0):
                return fail(crowd) if is_late(crowd, pace) else straight(crowd, pace)

            return passus.Model(move, bounds={"pace": (0.5, 2)}, time_step=0.4)

        def in_second_run(crowd, pace):
            times.append(crowd.time)
            return crowd.time < max(times)

        def once_searching(crowd, pace):
            return pace != 1

        drill = {"scenario": walkway(3), "measured": {"egress_time": 20}}
        data = {"recording": walkway(12).run(report=False), "kept_aside": 0}
        options = {"out": self.folder / "study", "threads": 1}
        for error, fail in {
            passus.Error: lambda crowd: crowd.ways * np.nan,
            ZeroDivisionError: lambda _: 1 / 0,
        }.items():
            times, model = [], failing(fail, once_searching)
            self.assertRaises(error, passus.assign, walkway(3), model=failing(fail, in_second_run), **options)
            self.assertRaises(error, passus.calibrate, drill, model=model, **options)
            self.assertRaises(error, passus.calibrate, data, model=model, **options)
            self.assertRaises(error, passus.compare, data, [model], **options)
            self.assertEqual(list(self.folder.iterdir()), [])

    def test_an_ensemble_does_not_resume_the_runs_of_code_that_has_changed(self):
        times = []
        for pace in (1, 0.5):
            model = passus.Model(lambda crowd, share=[pace]: share[0] * crowd.ways, name="own")  # noqa: B006
            result = passus.ensemble(walkway(2), 2, model=model, maps=False, out=self.folder / "many")
            times.append(result.to_pandas()["egress_time"].mean())
        self.assertAlmostEqual(times[1] / times[0], 2, delta=0.02)
