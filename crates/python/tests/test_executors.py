import json
import logging
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

from distributed import Client, Scheduler, SpecCluster
from support import Case, straight, walkway

import passus


class Forgetful(ThreadPoolExecutor):
    """Deletes files before its first task, as if its workers had no disk in common with the caller."""

    def __init__(self, *files):
        super().__init__(2)
        self.files, self.sizes = files, []

    def submit(self, function, task, *more):
        for file in self.files:
            file.unlink(missing_ok=True)
        self.sizes.append(len(task))
        return super().submit(function, task, *more)


class Executors(Case):
    def assert_same_folder(self, one, other, *names):
        for name in names:
            self.assertEqual((self.folder / one / name).read_bytes(), (self.folder / other / name).read_bytes(), name)

    def test_dask_loses_no_run_and_counts_none_twice_when_a_worker_is_killed(self):
        options = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
        (self.folder / "plan.wkt").write_text("POLYGON ((0 0, 20 0, 20 6, 0 6, 0 0))")
        scenario = walkway(60)
        scenario["floors.0.walkable"] = {"file": str(self.folder / "plan.wkt")}
        study = {"scenario": scenario, "runs": 20, "vary": {"sources.0.count": [40, 60]}}
        passus.ensemble(**study, out=self.folder / "local")
        with (
            SpecCluster(scheduler={"cls": Scheduler, "options": options}, silence_logs=logging.ERROR) as cluster,
            Client(cluster) as client,
        ):
            flags = ["--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", "--no-dashboard"]
            start = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address, *flags]
            workers = [subprocess.Popen(start, stderr=subprocess.DEVNULL) for _ in range(2)]
            for worker in workers:
                self.addCleanup(worker.wait)
                self.addCleanup(worker.kill)
            client.wait_for_workers(2, timeout=120)
            # The frozen worker is sure to hold tasks when it dies.
            (frozen,) = [address for address, pid in client.run(os.getpid).items() if pid == workers[0].pid]
            os.kill(workers[0].pid, signal.SIGSTOP)
            shares = []

            def kill_midway(share, _):
                if share > 0 and not shares:
                    shares.append(share)
                    (self.folder / "plan.wkt").unlink()
                    self.assertTrue(client.processing()[frozen])
                    workers[0].kill()

            passus.ensemble(**study, out=self.folder / "remote", executor=client, progress=kill_midway)
            self.assertEqual((workers[0].wait(), len(shares)), (-signal.SIGKILL, 1))
        self.assert_same_folder("local", "remote", "runs.csv", "ensemble.json", "report.html")
        self.assertEqual(len((self.folder / "remote/runs.csv").read_text().splitlines()), 1 + 40)

    def test_processes_give_the_local_results_for_drawn_values_and_ones_own_model(self):
        study = {"scenario": walkway(5), "runs": 3, "model": passus.Model(straight, time_step=0.2)}
        study["uncertain"] = {"model.pace": (0.5, 1.5), "floors.0.walkable": [{"rect": [0, 0, 20, y]} for y in (6, 9)]}
        with ProcessPoolExecutor(2) as executor:
            passus.ensemble(**study, out=self.folder / "remote", executor=executor)
        passus.ensemble(**study, out=self.folder / "local")
        self.assert_same_folder("local", "remote", "runs.csv", "ensemble.json", "report.html")
        # Parts of a draw that are the same run are made once, so their count cannot depend on which ends first.
        lines = (self.folder / "remote/runs.jsonl").read_text().splitlines()
        runs = {record["key"] for record in map(json.loads, lines) if "key" in record}
        self.assertEqual(json.loads((self.folder / "remote/ensemble.json").read_text())["simulated"], len(runs))

    def test_a_calibration_on_workers_needs_no_files_and_gives_the_local_fit(self):
        file = self.folder / "recording.csv"
        walkway(14).run(report=False).convert(file, fps=10)
        data = [{"recording": file, "unit": "m"}, {"scenario": walkway(4), "measured": {"egress_time": 15}}]
        study = {"data": data, "model": "orca", "fit": ["people_horizon"], "evaluations": 10}
        passus.calibrate(**study, out=self.folder / "local")
        with Forgetful(file) as executor:
            passus.calibrate(**study, out=self.folder / "remote", executor=executor)
        self.assert_same_folder("local", "remote", "calibration.json", "preset.json")
        self.assertLessEqual(sum(size > 30_000 for size in executor.sizes), 2)

    def test_an_ensemble_goes_on_from_where_its_executor_broke(self):
        class Breaking(Forgetful):
            def submit(self, function, task, *more):
                if len(self.sizes) == 3:
                    self.shutdown()
                    time.sleep(0.1)
                return super().submit(function, task, *more)

        study = {"scenario": walkway(3), "runs": 8, "maps": False, "out": self.folder / "many"}
        self.assertRaisesRegex(RuntimeError, "after shutdown", passus.ensemble, **study, executor=Breaking())
        with Forgetful() as executor:
            result = passus.ensemble(**study, executor=executor)
        self.assertEqual(len(executor.sizes), 5)
        self.assertEqual(json.dumps(result["cases"]), json.dumps(passus.ensemble(walkway(3), 8, maps=False)["cases"]))
