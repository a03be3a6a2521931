import inspect
import json
import os
import re
import subprocess
import sys

from support import ROOT, Case, command

import passus

# It runs the job's script here, and gives its process for the job's number.
STAND_INS = {"sbatch": 'cp "$1" job.sh; bash job.sh >job.log 2>&1 & echo "Submitted batch job $!"', "scancel": "true"}
ON_LOOPBACK = {
    "DASK_JOBQUEUE__SLURM__SCHEDULER_OPTIONS": json.dumps({"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}),
    "DASK_JOBQUEUE__SLURM__WORKER_EXTRA_ARGS": json.dumps(["--host", "127.0.0.1", "--no-dashboard"]),
}


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


class Manual(Case):
    def run_examples(self, page):
        for name, script in STAND_INS.items():
            (self.folder / name).write_text(f"#!/bin/sh\n{script}\n")
            (self.folder / name).chmod(0o755)
        (self.folder / "page.py").write_text("\n".join(examples(page)), encoding="utf-8")
        environment = os.environ | ON_LOOPBACK | {"PATH": f"{self.folder}{os.pathsep}{os.environ['PATH']}"}
        done = subprocess.run(
            [sys.executable, "page.py"], cwd=self.folder, env=environment, capture_output=True, text=True, timeout=600
        )
        self.assertEqual(done.returncode, 0, done.stderr)

    def test_every_example_runs(self):
        pages = [page for page in sorted((ROOT / "docs").glob("*.md")) if examples(page)]
        self.assertGreaterEqual(len(pages), 2)
        for page in pages:
            with self.subTest(page.name):
                self.run_examples(page)

    def test_the_readmes_example_gives_the_bytes_of_the_command_line(self):
        self.run_examples(ROOT / "README.md")
        command("run", self.folder / "corridor.json", "--out", self.folder / "theirs")
        self.assert_same_run(self.folder / "runs/corridor", self.folder / "theirs")

    def test_everything_public_is_described(self):
        for name in set(passus.__all__) - {"__version__"}:
            thing = getattr(passus, name)
            members = inspect.getmembers(thing, lambda own: inspect.isfunction(own) or isinstance(own, property))
            for key, member in [(name, thing), *members]:
                self.assertTrue(key.startswith("_") or member.__doc__ or key in ("items", "keys", "values"), key)
