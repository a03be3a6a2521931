"""No files of a crate import each other in a circle."""

import tempfile
import unittest
from pathlib import Path

from imports import circles


class Imports(unittest.TestCase):
    def test_no_crate_has_a_circle(self):
        self.assertEqual(circles(), [])

    def test_a_circle_is_found_through_a_re_export(self):
        files = {
            "lib.rs": "mod a;\nmod b;\npub use b::B;\n",
            "a.rs": "use crate::{B as Other};\npub fn make() {}\n",
            "b.rs": "pub struct B;\nfn own() { super::a::make() }\n",
        }
        with tempfile.TemporaryDirectory() as folder:
            source = Path(folder, "toy", "src")
            source.mkdir(parents=True)
            for name, text in files.items():
                (source / name).write_text(text)
            [circle] = circles(Path(folder))
        self.assertEqual([(own.name, names) for own, _, names in circle], [("a.rs", ["B"]), ("b.rs", ["make"])])
