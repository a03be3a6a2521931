import json
import os
import subprocess
import tempfile
import unittest
import warnings
from pathlib import Path

import numpy as np
import shapely

import passus

ROOT = Path(__file__).parents[3]


def command(*arguments, check=True):
    done = subprocess.run([os.environ["PASSUS"], *map(str, arguments), "--json"], capture_output=True, check=check)
    return json.loads(done.stdout)


def walkway(count=0, **keys):
    """20 m by 6 m with a target at each end. Everybody walks at 1 m/s."""
    scenario = passus.Scenario(walkable=shapely.box(0, 0, 20, 6), populations={"default": {"speed": 1}}, **keys)
    scenario.add_target("west", shapely.box(0, 0, 0.5, 6))
    scenario.add_target("east", shapely.box(19.5, 0, 20, 6))
    scenario.add_source(shapely.box(4, 0, 8, 6), id="people", count=count, route="east")
    return scenario


def straight(crowd, pace=1.0):
    return crowd.ways * (pace * crowd.free_speeds)[:, None]


def shun_west(fork, detour=0.0):
    return np.argmin(fork.seconds + detour * (np.array(fork.options) == "west"), axis=1)


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        warnings.simplefilter("ignore", passus.Doubt)

    def assert_same_run(self, one, other):
        for name in ("trajectories.parquet", "scenario.json"):
            self.assertEqual((one / name).read_bytes(), (other / name).read_bytes(), name)
        summaries = [json.loads((folder / "summary.json").read_text()) | {"timing": None} for folder in (one, other)]
        self.assertEqual(*summaries)
