"""Completions work in a shell, and each command has a man page."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path


def output(*command):
    return subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout


class Help(unittest.TestCase):
    def test_bash_completes_a_command_and_a_flag(self):
        for words, completed in ("ens", "ensemble"), ("run --no-t", "--no-trajectories"):
            script = f"""
                eval "$("$PASSUS" completions BASH)"
                COMP_WORDS=(passus {words}); COMP_CWORD={len(words.split())}
                _passus passus "${{COMP_WORDS[COMP_CWORD]}}" "${{COMP_WORDS[COMP_CWORD - 1]}}"
                echo "${{COMPREPLY[@]}}"
            """
            self.assertEqual(output("bash", "-c", script).strip(), completed)

    def test_the_main_page_refers_to_each_commands_own(self):
        with tempfile.TemporaryDirectory() as folder:
            output(os.environ["PASSUS"], "man", "--out", f"{folder}/man1")
            pages = {
                file.stem: file.read_text(encoding="utf-8").replace("\\-", "-") for file in Path(folder).glob("*/*.1")
            }
        main = pages.pop("passus")
        self.assertIn("--no-trajectories", pages["passus-run"])
        for name, page in pages.items():
            self.assertTrue(f"{name}(1)" in main and ".SH EXAMPLES" in page, name)
