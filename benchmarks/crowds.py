"""Prints the tables of docs/validation.md: speed against density, and flow through doors."""

import argparse
import json
import math
import statistics
import subprocess
import tempfile
from pathlib import Path
from typing import Any

CASES = Path(__file__).parent.parent / "crates/passus/tests/cases"
SEEDS = range(1, 11)
DENSITIES = (0.5, 1, 2, 3, 4, 5)
LOOP_AREA = 120
# Width and length in m, and people a second in the laboratory (doi:10.34735/ped.2006.2).
DOORS = (
    (0.6, 0.06, None),
    (1.2, 0.06, 2.69),
    (1.2, 2, 2.26),
    (0.6, 4, None),
    (0.9, 4, 1.58),
    (1.2, 4, 2.30),
    (1.6, 4, 2.83),
    (2.0, 4, 3.53),
    (2.5, 4, 5.09),
)


def weidmann(density: float) -> float:
    return 1.34 * (1 - math.exp(-1.913 * (1 / density - 1 / 5.4)))


def summaries(passus: str, case: str, settings: dict[str, Any]) -> list[Any]:
    """One for each seed."""
    with tempfile.TemporaryDirectory() as out:
        command = [passus, "run", str(CASES / case), "--out", out, "--json", "--no-trajectories", "--no-report"]
        command += [f"--set={path}={json.dumps(value)}" for path, value in settings.items()]
        return [json.loads(subprocess.check_output([*command, f"--seed={seed}"])) for seed in SEEDS]


def speeds(passus: str, case: str, sources: int, preset: str) -> list[list[float]]:
    """By density, then by seed."""

    def at(density: float) -> list[float]:
        counts = {f"sources.{source}.count": round(density * LOOP_AREA / sources) for source in range(sources)}
        return [run["areas"]["all"]["speed"] for run in summaries(passus, case, {"model.preset": preset, **counts})]

    return [at(density) for density in DENSITIES]


def print_row(name: str, values: list[float], remark: str = "") -> None:
    print(f"| {name} | {' | '.join(f'{value:.2f}' for value in values)} | {remark} |")


def print_speeds(passus: str) -> None:
    curve = [weidmann(density) for density in DENSITIES]
    print_row("Weidmann", curve)
    one_way = {preset: speeds(passus, "loop.json", 1, preset) for preset in ("standard", "sivers-weidmann")}
    for preset, table in one_way.items():
        errors = [math.dist(seed, curve) / math.sqrt(len(curve)) for seed in zip(*table, strict=True)]
        remark = f"{statistics.mean(errors):.3f} ({min(errors):.3f} to {max(errors):.3f})"
        print_row(f"`{preset}`", [statistics.mean(row) for row in table], remark)
    two_way = speeds(passus, "loop-counterflow.json", 2, "standard")
    print_row("`standard`, two directions", [statistics.mean(row) for row in two_way])
    shares = [min(two) / statistics.mean(one) for two, one in zip(two_way, one_way["standard"], strict=True)]
    print_row("Its slowest seed, as a share of one direction", shares)


def print_flows(passus: str) -> None:
    for width, length, laboratory in DOORS:
        passage = {
            "floors.0.walkable.1.rect": [-width / 2, 0, width / 2, length],
            "floors.0.walkable.2.rect": [-4, length, 4, 8],
        }
        flow = statistics.mean(run["lines"]["door"]["flow"] for run in summaries(passus, "laboratory.json", passage))
        comparison = f"{laboratory:.2f} | {flow / laboratory - 1:+.0%}" if laboratory else " | "
        print(f"| {width} | {length} | {flow:.2f} | {comparison} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("passus", help="the release binary")
    passus = parser.parse_args().passus
    print_speeds(passus)
    print()
    print_flows(passus)


if __name__ == "__main__":
    main()
