"""A command leaves ignored signals ignored, and keeps others out of its folder.

PASSUS names the binary. The Python package, which has the same command, must be on the path.
"""

import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

from test_interruptions import HALL, PATIENCE, SENSOR

BINARY = [Path(os.environ["PASSUS"]).resolve()]
PACKAGE = [sys.executable, "-m", "passus"]
STOPPING = [signal.SIGHUP, signal.SIGINT, signal.SIGTERM]
# It walks for as long as its duration.
LOOP = {
    "duration": 1e6,
    "floors": [{"walkable": {"rect": [0, 0, 20, 3]}, "periodic": "x"}],
    "sources": [{"area": {"rect": [0, 0, 20, 3]}, "count": 60, "heading": "+x"}],
}
ENDLESS = "run loop.json --threads 1 --no-report --no-trajectories --json --out out"


class Processes(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for name, content in {"hall.json": HALL, "loop.json": LOOP, "rig.json": {"sensors": [SENSOR]}}.items():
            (self.folder / name).write_text(json.dumps(content))

    def start(self, command, ignored=(), program=BINARY, closed=()):
        def prepare():
            for number in STOPPING:
                signal.signal(number, signal.SIG_IGN if number in ignored else signal.SIG_DFL)
            for stream in closed:
                os.close(stream)

        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        process = subprocess.Popen([*program, *command.split()], cwd=self.folder, preexec_fn=prepare, **pipes)
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process

    def under_way(self, command=ENDLESS, **options):
        process = self.start(command, **options)
        while not any(self.folder.rglob(".*partial*/run/scenario.json")):
            self.assertIsNone(process.poll())
            time.sleep(0.005)
        return process

    def ends(self, process, code):
        printed, errors = process.communicate(timeout=PATIENCE)
        self.assertEqual(process.returncode, code, errors)
        return printed, errors

    def test_ignored_signals_do_not_end_a_run(self):
        for program in [BINARY, PACKAGE]:
            process = self.under_way(f"{ENDLESS} --set duration=1500", ignored=STOPPING, program=program)
            for number in STOPPING:
                process.send_signal(number)
            self.assertEqual(json.loads(self.ends(process, 0)[0])["status"], "duration_reached")

    def test_each_other_signal_saves_the_run_so_far(self):
        for number in STOPPING if sys.platform == "linux" else STOPPING[1:]:
            process = self.under_way(ignored=[other for other in STOPPING if other != number])
            process.send_signal(number)
            self.assertEqual(json.loads(self.ends(process, 130)[0])["status"], "interrupted")

    @unittest.skipUnless(sys.platform == "linux", "only Linux saves at a hang-up")
    def test_a_terminal_that_closes_loses_no_results(self):
        process = self.under_way()
        process.stderr.close()
        process.stdout.close()
        while process.poll() is None:
            process.send_signal(signal.SIGHUP)
            time.sleep(0.0002)
        self.assertEqual(json.loads((self.folder / "out/summary.json").read_text())["status"], "interrupted")

    @unittest.skipUnless(sys.platform == "linux", "only Linux shows which signals a process ignores")
    def test_servers_keep_ignoring(self):
        for command in ["studio --no-open --port 0 --json", "serve hall.json --json"]:
            process = self.start(command, ignored=[signal.SIGHUP, signal.SIGINT])
            self.assertIn("url", json.loads(process.stdout.readline()))
            mask = re.search(r"SigIgn:\s*(\w+)", Path(f"/proc/{process.pid}/status").read_text())[1]
            self.assertEqual(int(mask, 16) & 0b11, 0b11)
            process.terminate()
            self.ends(process, 130)

    def test_messages_for_a_closed_stream_land_in_no_file(self):
        for program in [BINARY, PACKAGE]:
            command = "run loop.json --threads 1 --no-report --out out"
            process = self.under_way(command, program=program, closed=[0, 1, 2])
            process.terminate()
            self.ends(process, 130)
            for file in (self.folder / "out").iterdir():
                self.assertNotIn(b"Stopping", file.read_bytes(), file.name)

    def test_a_folder_has_one_writer_until_that_is_killed(self):
        self.ends(self.start("run hall.json --no-report --out a"), 0)
        (self.folder / "link").symlink_to(".")
        first = self.under_way()
        for command in [
            "run hall.json --out out",
            "run hall.json --out ./link/a/../out/",
            "serve hall.json --out out",
            "ensemble hall.json --out out",
            "assign hall.json --goal nash --out out",
            "measure a --out out",
            "measure a --out out/measurements",
            "convert a out/rows.csv",
            "verify rimea --out out",
            "calibrate a --out out",
            "compare a --out out",
            "track rig.json --out out",
            "track rig.json --render a --set sensors.0.frames=out",
        ]:
            with self.subTest(command):
                self.assertRegex(self.ends(self.start(command), 2)[1], "out/? is being written by another")
        self.ends(self.start("run hall.json --no-report --out out-2"), 0)
        first.kill()
        first.wait()
        for seed in [1, 2]:
            self.ends(self.start(f"run hall.json --no-report --out out --seed {seed}"), 0)
            self.assertEqual(json.loads((self.folder / "out/summary.json").read_text())["seed"], seed)
        self.assertEqual(list(self.folder.rglob(".*")), [])

    def test_a_folder_is_not_replaced_while_something_in_it_is_written(self):
        self.ends(self.start("run hall.json --no-report --out out"), 0)
        inner = self.under_way(f"{ENDLESS}/inner")
        self.assertIn("out is being written", self.ends(self.start("run hall.json --out out"), 2)[1])
        inner.kill()
        inner.wait()
        self.ends(self.start("run hall.json --no-report --out out"), 0)

    def test_results_that_came_past_the_lock_are_kept(self):
        first = self.under_way()
        self.ends(self.start("run hall.json --no-report --out a"), 0)
        (self.folder / "a").rename(self.folder / "out")
        first.terminate()
        self.assertIn("changed meanwhile", self.ends(first, 2)[1])
        found = [json.loads((self.folder / name / "summary.json").read_text()) for name in ["out", "out.new"]]
        self.assertEqual([summary["status"] for summary in found], ["finished", "interrupted"])


if __name__ == "__main__":
    unittest.main()
