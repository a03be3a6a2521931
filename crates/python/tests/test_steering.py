import numpy as np
import shapely
from support import Case, command, walkway

import passus

MODELS = ["optimal-steps", "social-force", "floor-field-automaton"]


class Steering(Case):
    def test_stepping_and_looking_change_no_byte(self):
        late = walkway(5)
        late["sources.0.start"] = 7.3
        for scenario, seconds in ((passus.Scenario.template("foyer"), None), (late, 1.0)):
            scenario.save(self.folder / "scenario.json")
            command("run", self.folder / "scenario.json", "--out", self.folder / "whole", "--no-report")
            with passus.Scenario.load(self.folder / "scenario.json").start(
                self.folder / "stepped", report=False
            ) as own:
                while own.step(seconds):
                    self.assertEqual(own.positions.shape, (len(own), 2))
            self.assert_same_run(self.folder / "stepped", self.folder / "whole")

    def test_somebody_who_is_added_walks_the_given_route_at_the_given_speed(self):
        for model in ["optimal-steps", "orca"]:
            simulation = walkway().start(model=model)
            self.assertFalse(simulation.step(10))
            self.assertEqual(
                simulation.add([[10.7, 3], [10.8, 3], [3, 5.9]], speed=0.5, route="west").tolist(), [1, 0, 0]
            )
            simulation.step(5)
            np.testing.assert_allclose(simulation.velocities, [[-0.5, 0]], atol=0.05)
            self.assertEqual(simulation.next.tolist(), ["west"])
            summary = simulation.finish().summary
            self.assertEqual((summary["spawned"], summary["targets"]["west"]["arrived"]), (1, 1))
            self.assertAlmostEqual(summary["egress_time"], 10 + 10 / 0.5, delta=1.2)

    def test_those_who_are_removed_do_not_arrive(self):
        simulation = walkway(10).start()
        simulation.step(2)
        simulation.go_to(2, [15, 3])
        self.assertEqual((simulation.remove([2, 5]).tolist(), simulation.reached()), ([True, True], {2: False}))
        self.assertEqual(simulation.remove([5, 6]).tolist(), [False, True])
        removal, run = simulation.time, simulation.finish()
        self.assertEqual([run.summary[key] for key in ("arrived", "removed", "not_spawned")], [7, 3, 0])
        self.assertEqual(run.to_pandas().groupby("id")["t"].max()[[2, 5, 6]].tolist(), [removal] * 3)
        self.assertIn("steered", run.summary["warnings"][0])

    def test_people_wait_at_a_shut_target_until_it_opens_and_are_trapped_if_it_never_does(self):
        for opens in (True, False):
            simulation = walkway(5).start()
            simulation.shut("east")
            self.assertTrue(simulation.step(100))
            self.assertEqual(len(simulation), 5)
            simulation.open(*["east"] * opens)
            summary = simulation.finish().summary
            self.assertEqual((summary["arrived"], summary["status"]), (5, "finished") if opens else (0, "stuck"))

    def test_a_loop_of_steps_ends_although_the_only_exit_stays_shut(self):
        simulation = walkway(1).start(trajectories=False)
        simulation.shut(["east"])
        self.assertFalse(simulation.step(1e6))
        self.assertAlmostEqual(simulation.time, 3600, delta=10)

    def test_a_shut_door_sends_people_through_the_other(self):
        wall = [shapely.box(10, 0, 10.2, 1), shapely.box(10, 2, 10.2, 4), shapely.box(10, 5, 10.2, 6)]
        scenario = walkway(10, obstacles=wall)
        for name, y in (("south", 1), ("north", 4)):
            scenario.add("doors", id=name, from_=[10.1, y], to=[10.1, y + 1])
        simulation = scenario.start()
        simulation.step()
        simulation.shut("south")
        doors = simulation.finish().summary["facilities"]
        self.assertEqual((doors["south"]["people"], doors["north"]["people"]), (0, 10))

    def test_everybody_goes_round_an_obstacle_that_appears(self):
        for model in MODELS:
            simulation = walkway(20).start(model=model)
            simulation.step(1)
            simulation.block(shapely.box(13, 0, 14, 4.5))
            run = simulation.finish()
            rows = run.to_pandas(fps=10).query("13 < x < 14")
            self.assertEqual((run.summary["arrived"], rows["id"].nunique()), (20, 20), model)
            self.assertGreater(rows["y"].min(), 4.5, model)

    def test_somebody_goes_to_a_place_round_a_wall_and_stays_there(self):
        for model in MODELS:
            simulation = walkway(obstacles=shapely.box(10, 0, 10.2, 5)).start(model=model)
            ids = simulation.add([12, 1])
            simulation.go_to(ids, [8, 1], stay=True)
            simulation.step(7)
            self.assertEqual(simulation.reached(), {}, model)
            simulation.step(60)
            self.assertEqual(simulation.reached(), {1: True}, model)
            np.testing.assert_allclose(simulation.positions, [[8, 1]], atol=0.3)
            self.assertEqual(simulation.finish().summary["arrived"], 1)

    def test_what_cannot_be_done_is_refused_and_changes_nothing(self):
        simulation = walkway(2).start()
        simulation.step()
        refused = {
            "did you mean": lambda: simulation.set_route(1, "wets"),
            "from the walkable area": lambda: simulation.add([[10, 3], [1000, 300]]),
            "no person 3": lambda: simulation.remove([1, 3]),
            "highest in this scenario": lambda: simulation.update(1, speeds=3),
            "covers no part": lambda: simulation.block(shapely.box(50, 50, 51, 51)),
            "finite": lambda: simulation.go_to(1, [np.nan, 1]),
        }
        for words, attempt in refused.items():
            self.assertRaisesRegex(passus.InputError, words, attempt)
        summary = simulation.finish().summary
        self.assertEqual((summary["spawned"], summary["arrived"], summary["warnings"]), (2, 2, []))

    def test_random_steering_of_buildings_loses_nobody(self):
        for seed, name in enumerate(["building", "rescue", "tram", "groups", "search", "foyer"]):
            with self.subTest(name):
                steer_at_random(self, passus.Scenario.template(name), seed)


def steer_at_random(case, scenario, seed, **options):
    random, whole = np.random.default_rng(seed), scenario.to_dict()
    targets = [own["id"] for kind in ("targets", "doors", "stairs", "lifts", "vehicles") for own in whole.get(kind, [])]
    simulation = scenario.start(seed=seed, threads=1, report=False, **options)
    for turn in range(60):
        simulation.step(random.uniform(0, 2))
        if len(simulation) == 0 or simulation.is_over:
            continue
        row = random.integers(len(simulation))
        some, one = random.permutation(simulation.ids)[:3], simulation.ids[row]
        place, floor = simulation.positions[row] + random.normal(0, 1.5, 2), simulation.floors[row]
        try:
            match random.integers(7):
                case 0:
                    simulation.remove(some)
                case 1:
                    simulation.set_route(some, list(random.choice(targets, 2)))
                case 2:
                    simulation.go_to(one, place, stay=turn % 2 == 0)
                case 3:
                    simulation.update(one, positions=place, speeds=0.6)
                case 4:
                    simulation.add(place, floor=floor, source=simulation.sources[row])
                case 5:
                    (simulation.shut if turn < 30 else simulation.open)(random.choice(targets))
                case 6 if turn % 5 == 0:
                    simulation.block(shapely.Point(place).buffer(0.2), floor=floor)
        except passus.InputError as error:
            case.assertRegex(str(error), "from the walkable area|covers no part|no route from another floor")
    simulation.open(*targets)
    run = simulation.finish()
    summary, rows = run.summary, run.to_pandas()
    case.assertEqual(summary["spawned"], summary["arrived"] + summary.get("removed", 0) + summary["remaining"])
    case.assertEqual(rows["id"].nunique(), summary["spawned"])
    case.assertEqual([person for person in summary["stuck"] if not (person["trapped"] or person["left_behind"])], [])
    case.assertTrue(rows["t"].is_monotonic_increasing)
