import json
import os
import signal
import subprocess
import sys
import threading
import unittest

import numpy as np
import pedpy
import shapely
from support import ROOT, Case, command, walkway

import passus

SHARED = ROOT.parent / "shared"


class Runs(Case):
    def test_a_built_scenario_gives_the_bytes_of_the_command_line(self):
        scenario = walkway(20, obstacles=shapely.Point(12, 3).buffer(1 / 3))
        scenario.add_line("middle", shapely.LineString([(10, 0), (10, 6)]))
        scenario["name"] = "Gänge"
        scenario.save(self.folder / "walkway.json")
        scenario.run(self.folder / "ours", seed=np.int64(7), model="orca", set={"sources.0.count": 25})
        flags = ["--seed", 7, "--model", "orca", "--set", "sources.0.count=25"]
        command("run", self.folder / "walkway.json", "--out", self.folder / "theirs", *flags)
        self.assert_same_run(self.folder / "ours", self.folder / "theirs")
        self.assertEqual(scenario["sources.0.count"], 20)

    def test_an_error_has_the_words_and_the_place_of_the_command_line(self):
        file = self.folder / "bad.json"
        file.write_text(json.dumps(walkway().to_dict(), indent=1).replace('"count"', '"cuont"'), encoding="utf-16")
        with self.assertRaises(passus.InputError) as raised:
            passus.Scenario.load(file).run()
        theirs = command("check", file, check=False)
        self.assertEqual((str(raised.exception), raised.exception.problems), (theirs["error"], theirs["problems"]))

    def test_paths_take_ids_and_stars(self):
        scenario = walkway(2)
        scenario["sources.people.count"] = 5
        scenario["targets.*.wait"] = 3
        scenario.add("floors.floor-1.obstacles", rect=[10, 0, 11, 1])
        self.assertEqual((scenario["sources.0.count"], scenario["sources.people.count"]), (5, 5))
        self.assertEqual((scenario["targets.*.wait"], scenario["targets.-1.id"]), ([3, 3], "east"))
        self.assertEqual(scenario["floors.0.obstacles"], [{"rect": [10, 0, 11, 1]}])
        self.assertNotIn("sources.peple", scenario)
        self.assertRaisesRegex(passus.InputError, '"people"', scenario.run, set={"sources.peple.count": 1})
        self.assertRaises(passus.InputError, scenario.add, "floors.cellar.obstacles", rect=[0, 0, 1, 1])
        scenario["targets.west.id"] = "1"
        self.assertWarnsRegex(passus.Doubt, "id:1", scenario.__setitem__, "targets.1.wait", 0)

    def test_a_simulation_keeps_its_folder_until_it_stops(self):
        with walkway(2).start(self.folder / "run"):
            self.assertRaisesRegex(passus.InputError, "being written", walkway(3).run, self.folder / "run")
        self.assertEqual(walkway(3).run(self.folder / "run", report=False).summary["arrived"], 3)

    def test_a_changed_scenario_finds_its_files_from_wherever_it_is_saved(self):
        (self.folder / "plan").mkdir()
        (self.folder / "plan/floor.wkt").write_text("POLYGON ((0 0, 20 0, 20 7, 0 7, 0 0))")
        scenario = walkway(1)
        scenario["floors.0.walkable"] = {"file": "floor.wkt"}
        (self.folder / "plan/own.json").write_text(json.dumps(scenario.to_dict()))
        loaded = passus.Scenario.load(self.folder / "plan/own.json")
        loaded.add_area("all", shapely.box(0, 0, 5, 5))
        loaded.save(self.folder / "moved.json")
        for own in (loaded, passus.Scenario.load(self.folder / "moved.json")):
            self.assertEqual(own.check()["walkable_area"], 140)

    def test_a_drawing_without_people_can_be_given_some(self):
        (self.folder / "plan.wkt").write_text("POLYGON ((0 0, 10000 0, 10000 4000, 0 4000, 0 0))")
        scenario = passus.Scenario.load(self.folder / "plan.wkt", unit="mm")
        scenario.add_target("out", shapely.box(9, 0, 10, 4))
        scenario.add_source(positions=np.array([[1, 1], [1, 3]]), route="out")
        self.assertEqual(scenario.run().summary["arrived"], 2)

    @unittest.skipUnless((SHARED / "other-tools").is_dir(), "there is no ../shared")
    def test_a_recording_reaches_pedpy_as_pedpy_reads_it(self):
        file = next((SHARED / "other-tools").rglob("*.sqlite"))
        ours, theirs = (
            passus.Trajectories(file).to_pedpy(),
            pedpy.load_trajectory_from_jupedsim_sqlite(trajectory_file=file),
        )
        self.assertEqual(ours.frame_rate, theirs.frame_rate)
        rows = [own.data.sort_values(["id", "frame"])[["id", "frame", "x", "y"]].to_numpy() for own in (ours, theirs)]
        np.testing.assert_allclose(*rows)

    def test_pedpy_and_a_table_of_the_rows_count_what_the_run_counted(self):
        scenario = walkway(15)
        scenario.add_line("middle", [(10, 0), (10, 6)])
        run = scenario.run()
        line, own = pedpy.MeasurementLine([(10, 0), (10, 6)]), run.summary["lines"]["middle"]
        _, crossings = pedpy.compute_n_t(traj_data=run.to_pedpy(), measurement_line=line)
        self.assertEqual(len(crossings), 15)
        self.assertAlmostEqual(crossings["frame"].max() / 10, own["last"], delta=0.11)
        again = passus.Trajectories.from_table(run.to_arrow(), geometry=run.walkable())
        self.assertAlmostEqual(again.measure(lines=[((10, 0), (10, 6))])["lines"]["1"]["flow"], own["flow"], places=6)
        self.assertEqual(run.walkable().area, 120)

    def test_a_notebook_gets_the_replay_in_a_frame_without_an_origin(self):
        run = walkway(3, name='"><script>alert(1)</script>').run()
        frame, folder = run._repr_html_(), run.path
        self.assertRegex(
            frame, r'^<iframe [^<>]*sandbox="allow-scripts allow-downloads"[^<>]*replay-data[^<>]*></iframe>$'
        )
        del run
        self.assertFalse(folder.exists())

    def test_other_threads_go_on_during_a_run_and_ctrl_c_saves_it(self):
        # A shell's background job inherits that Ctrl-C is ignored.
        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        has_begun = threading.Event()
        threading.Thread(target=lambda: has_begun.wait() and os.kill(os.getpid(), signal.SIGINT)).start()
        endless = passus.Scenario.template("loop")
        with self.assertRaises(KeyboardInterrupt):
            endless.run(self.folder / "run", set={"duration": 1e6}, report=False, progress=lambda *_: has_begun.set())
        self.assertEqual(passus.Run(self.folder / "run").summary["status"], "interrupted")

        # The timer's thread could not send its signal if a step kept the interpreter's lock.
        with endless.start(set={"duration": 1e6}, trajectories=False, report=False) as simulation:
            threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
            self.assertRaises(KeyboardInterrupt, simulation.step, 1e6)
            self.assertTrue(simulation.step())

    def test_the_package_carries_the_command(self):
        done = subprocess.run([sys.executable, "-m", "passus", "run", "none.json"], capture_output=True, text=True)
        self.assertEqual((done.returncode, done.stderr.strip()), (2, command("run", "none.json", check=False)["error"]))
