"""A program that was written against a release keeps working."""

import re
import unittest

from surfaces import SURFACES, commands, passus, promised


class Surfaces(unittest.TestCase):
    maxDiff = None

    def test_each_is_as_in_its_snapshot(self):
        for name, surface in SURFACES.items():
            with self.subTest(name):
                present = set(surface())
                self.assertEqual(sorted(promised(name) - present), [], "users rely on these")
                self.assertEqual(sorted(present - promised(name)), [], "to promise these, run surfaces.py")

    def test_each_command_has_an_example_whose_flags_exist(self):
        for command in commands():
            with self.subTest(command):
                flags, examples = passus(command, "--help").split("\nExample")
                self.assertIn(f"  passus {command}", examples)
                used = set(re.findall(r" (--[\w-]+)", examples))
                self.assertLessEqual(used, set(re.findall(r"--[\w-]+", flags)))
