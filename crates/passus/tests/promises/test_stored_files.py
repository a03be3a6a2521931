"""What users stored with format 1 opens whole. The files in `format-1` are never written again."""

import csv
import json
import shutil
import tempfile
import unittest
from pathlib import Path

import pyarrow.parquet
from surfaces import passus

import passus as package


class FormatOne(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(shutil.copytree(Path(__file__).with_name("format-1"), folder.name, dirs_exist_ok=True))

    def call(self, line):
        return json.loads(passus(*line.split(), "--json", cwd=self.folder))

    def read(self, name):
        return json.loads((self.folder / name).read_text(encoding="utf-8"))

    def assert_holds(self, whole, part, path=""):
        """Later versions may add keys."""
        if isinstance(part, dict):
            for key in part.keys() - {"passus"}:
                self.assertIn(key, whole, path)
                self.assert_holds(whole[key], part[key], f"{path}.{key}")
        elif isinstance(part, list):
            for number, (own, stored) in enumerate(zip(whole, part, strict=True)):
                self.assert_holds(own, stored, f"{path}.{number}")
        else:
            self.assertEqual(whole, part, path)

    def test_a_scenario_and_a_run_folder_mean_what_they_meant(self):
        stored = self.read("run/summary.json")
        for scenario in "hall.json", "run":
            with self.subTest(scenario):
                summary = self.call(f"run {scenario} --out again --no-report")
                self.assert_holds(self.read("again/scenario.json"), self.read("run/scenario.json"))
                self.assertEqual((summary["status"], summary["arrived"]), ("finished", stored["arrived"]))

    def test_a_run_folder_gives_all_its_rows_and_figures(self):
        stored = pyarrow.parquet.read_table(self.folder / "run/trajectories.parquet").to_pylist()
        self.call("convert run rows.csv")
        with open(self.folder / "rows.csv", encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        self.assertGreater(len(rows), 100)
        for row, own in zip(rows, stored, strict=True):
            self.assertEqual((int(row["id"]), row["floor"]), (own["id"], own["floor"]))
            self.assertLess(max(abs(float(row[column]) - own[column]) for column in "txy"), 1e-3)
        summary = self.read("run/summary.json")
        self.assertEqual(
            self.call("measure run")["lines"]["middle"]["crossings"], summary["lines"]["middle"]["crossings"]
        )
        self.assertEqual(package.Run(self.folder / "run").egress_time, summary["egress_time"])

    def test_a_preset_gives_its_values(self):
        self.call("run room.json --out preset --no-report --set model.preset=calibration/preset.json")
        used, stored = self.read("preset/scenario.json"), self.read("calibration/preset.json")["model"]
        people = used["populations"]["default"]
        speed = people["speed"]["normal"]
        self.assert_holds(
            used["model"] | {"mean_speed": speed["mean"], "speed_sd": speed["sd"], "radius": people["radius"]}, stored
        )

    def test_a_study_can_be_repeated(self):
        self.call("calibrate calibration/study.json --out again")
        stored = self.read("calibration/study.json")
        del stored["data"][0]["scenario"]
        self.assert_holds(self.read("again/study.json"), stored)

    def test_an_ensemble_grows_and_keeps_its_runs(self):
        def runs():
            return set((self.folder / "ensemble/runs.jsonl").read_text(encoding="utf-8").splitlines())

        stored, before = self.read("ensemble/ensemble.json"), runs()
        grown = self.call("ensemble room.json --runs 4 --vary sources.0.count=4,6 --out ensemble")
        self.assertLess(before, runs())
        # Another version makes its own runs, as its figures may differ.
        self.assertEqual(grown["simulated"], 2 if grown["passus"] == stored["passus"] else 8)
