"""The manual's links lead somewhere, and its table of crates is the real one."""

import re
import unittest
from pathlib import Path

import tomllib

ROOT = Path(__file__).resolve().parents[4]


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


class Pages(unittest.TestCase):
    def test_links_lead_to_a_file_and_a_heading(self):
        pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
        links = [(page, link) for page in pages for link in re.findall(r"\]\(([^):]*)\)", prose(page))]
        self.assertGreater(len(links), len(pages))
        for page, link in links:
            with self.subTest(f"{page.name}: {link}"):
                file, _, anchor = link.partition("#")
                target = page.parent / file if file else page
                self.assertTrue(target.exists() and (not anchor or anchor in anchors(target)))

    def test_each_crate_uses_what_the_architecture_says_and_nothing_below_it(self):
        rows = re.findall(r"^\| `(\w+)` \| ([\w, ]*?) ?\| ", prose(ROOT / "docs/architecture.md"), re.MULTILINE)
        self.assertEqual({crate for crate, _ in rows}, {folder.name for folder in (ROOT / "crates").iterdir()})
        above = set()
        for crate, said in rows:
            with self.subTest(crate):
                folder = ROOT / "crates" / crate
                declared = tomllib.loads((folder / "Cargo.toml").read_text(encoding="utf-8"))["dependencies"]
                used = {name.removeprefix("passus-") for name in declared if name.startswith("passus")}
                self.assertEqual(used, set(re.findall(r"\w+", said)))
                self.assertLessEqual(used, above)
                source = "".join(file.read_text(encoding="utf-8") for file in (folder / "src").rglob("*.rs"))
                self.assertEqual({name for name in used if f"passus_{name}::" in source or name == "passus"}, used)
            above.add(crate)
