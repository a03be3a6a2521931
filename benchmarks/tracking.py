"""Times the tracking of three rendered streams of 640 by 480 pixels, and its memory for two lengths of recording."""

import argparse
import json
import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

EXAMPLE = Path(__file__).parents[1] / "examples/depth"
# Two steady streams fill the corridor with about one person to a square metre.
CROWD = [f"--set=sources.{index}.{value}" for index in (0, 1) for value in ("count=300", "rate=1.2")]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("passus", help="the release binary")
    passus = str(Path(parser.parse_args().passus).absolute())
    for seconds in (20, 160):
        with tempfile.TemporaryDirectory() as folder:
            shutil.copy(EXAMPLE / "rig.json", folder)
            run = [passus, "run", str(EXAMPLE / "corridor.json"), *CROWD, "--out", "real", "--no-report"]
            for command in (run, [passus, "track", "rig.json", "--render", "real", "--during", f"20:{20 + seconds}"]):
                subprocess.run(command, cwd=folder, check=True, capture_output=True)
            began = time.perf_counter()
            track = [passus, "track", "rig.json", "--threads", "2", "--json"]
            with subprocess.Popen(track, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
                assert process.stdout
                tracked = json.load(process.stdout)
                megabytes = os.wait4(process.pid, 0)[2].ru_maxrss / 1024
            frames = sum(sensor["frames"] for sensor in tracked["sensors"])
            heads = sum(sensor["detections"] for sensor in tracked["sensors"]) / frames
            rate = frames / 3 / (time.perf_counter() - began)
            print(f"{frames} frames with {heads:.1f} heads each: {rate:.0f} a second of each, in {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
