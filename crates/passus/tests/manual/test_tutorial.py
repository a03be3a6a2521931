"""The tutorial's commands print what it quotes, and its prose has their figures.

A `json` block is a file, named by its first line. A `console` block is one command and all that it prints.
"""

import html
import json
import os
import re
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path

PAGE = (Path(__file__).resolve().parents[4] / "docs" / "tutorial.md").read_text(encoding="utf-8")
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)
PROSE = " ".join(re.sub(r"^> ", "", BLOCK.sub("", PAGE), flags=re.MULTILINE).split())
LIMIT = 120


def without_computing_times(output):
    return re.sub(r"It took [\d.]+ s to set up and [\d.]+ s to simulate", "It took a while", output)


class Tutorial(unittest.TestCase):
    maxDiff = None

    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)
        cls.commands = []
        cls.variants = []
        for language, text in BLOCK.findall(PAGE):
            first, rest = text.split("\n", 1)
            if language == "json" and first.startswith("// "):
                (cls.folder / first.removeprefix("// ")).write_text(text, encoding="utf-8")
            elif language == "console" and first.startswith("$ passus "):
                arguments = shlex.split(first)[2:]
                cls.commands.append((first, rest, cls.passus(arguments)))
                if arguments[:2] == ["run", "two.json"]:
                    cls.variants.append(cls.read("runs/two/summary.json")["egress_time"])
            else:
                raise AssertionError(f"this block is neither a file nor a command: {first}")

    @classmethod
    def passus(cls, arguments):
        return subprocess.run(
            [os.path.abspath(os.environ["PASSUS"]), *arguments],
            cwd=cls.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            check=False,
        )

    @classmethod
    def read(cls, name):
        return json.loads((cls.folder / name).read_text(encoding="utf-8"))

    def report(self, folder):
        page = (self.folder / folder / "report.html").read_text(encoding="utf-8")
        return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())

    def assert_says(self, phrase):
        self.assertTrue(phrase in PROSE, f"the tutorial does not say: {phrase}")

    def test_commands_print_what_is_quoted(self):
        self.assertGreaterEqual(len(self.commands), 5)
        for command, quoted, done in self.commands:
            with self.subTest(command):
                self.assertEqual(without_computing_times(done.stdout), without_computing_times(quoted))
                self.assertEqual(done.returncode, 2 if ": error: " in quoted else 0)

    def test_the_reports_have_what_is_quoted(self):
        report = self.report("runs/hall")
        answer = re.search(r"^> (All .*)$", PAGE, re.MULTILINE)[1]
        for text in (answer, "Egress curve", "Time in congestion", "Exits", "Replay"):
            self.assertTrue(text in report, text)
        self.assert_says("the queue of {} people".format(re.search(r"up to (\d+) people", answer)[1]))
        self.assertTrue("How often a place jams" in self.report("runs/hall-ensemble"))

    def test_the_figures_of_the_run(self):
        summary = self.read("runs/hall/summary.json")
        door = summary["facilities"]["main"]
        flow = door["flow_10_90"]
        self.assert_says(f"`status` is `{summary['status']}`")
        self.assert_says(f"The longest wait is {door['max_wait']:.1f} s")
        self.assert_says(f"is {flow:.2f} a second")
        self.assert_says(f"out after {door['first']:.0f} s")
        self.assert_says(f"{door['people']} people at {flow:.2f} a second take {door['people'] / flow:.0f} s more")
        specific_flow = self.read("runs/hall/scenario.json")["doors"][0]["specific_flow"]
        self.assert_says(f"by default {specific_flow} people")
        self.assertAlmostEqual(flow, specific_flow * 1.2, places=2)

    def test_the_conclusion_follows_from_the_results(self):
        ensemble = self.read("runs/hall-ensemble/ensemble.json")
        one, two = (case["figures"]["egress_time"] for case in ensemble["cases"])
        narrower, familiar, blocked = self.variants
        self.assert_says(f"the quickest run took {one['min']:.1f} s")
        interval = "{value:.1f} s on average (95% confidence interval {low:.1f} to {high:.1f} s".format(**one["mean"])
        self.assert_says(f"{interval}, {ensemble['runs']} runs)")
        self.assert_says("it took {value:.1f} s ({low:.1f} to {high:.1f} s)".format(**two["mean"]))
        self.assert_says(f"a gain of {one['mean']['value'] - two['mean']['value']:.1f} s")
        self.assert_says(f"main door ({familiar:.1f} s, one run)")
        self.assert_says(f"blocked ({blocked:.1f} s, one run)")
        self.assert_says(f"the limit of {LIMIT} s")
        self.assertGreater(min(one["min"], familiar, blocked), LIMIT)
        self.assertLess(max(two["max"], narrower), LIMIT)

    def test_the_run_folder_repeats_the_run(self):
        self.assert_says("`passus run runs/hall` repeats it")
        self.assertEqual(self.passus(["run", "runs/hall", "--out", "again", "--no-report"]).returncode, 0)
        first, again = ((self.folder / name / "trajectories.parquet").read_bytes() for name in ("runs/hall", "again"))
        self.assertTrue(first == again)
