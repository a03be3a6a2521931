"""Which source files of a crate import which, with re-exports followed to the file that defines a name.

Running this file prints every circle, with the names that close it.
"""

import re
from pathlib import Path

CRATES = Path(__file__).resolve().parents[3]
USE = re.compile(r"\buse ([^;]+);")


def code_of(file):
    """Without unit tests, strings and comments."""
    text = file.read_text(encoding="utf-8").split("#[cfg(test)]\nmod tests {")[0]
    return re.sub(r"""//[^\n]*|'"'|r#".*?"#|"(?:\\.|[^"\\])*\"""", "", text, flags=re.DOTALL)


def paths_in(tree):
    """Each path of a `use` tree, with the name that it brings in."""
    tree = "".join(re.sub(r"\s+as\s+", "=", tree).split())
    while inner := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        members = ",".join(inner[1] + member for member in inner[2].split(",") if member)
        tree = tree[: inner.start()] + members + tree[inner.end() :]
    for entry in tree.split(","):
        path, _, alias = entry.removesuffix("::self").partition("=")
        yield tuple(path.split("::")), alias or path.split("::")[-1]


class Crate:
    def __init__(self, source):
        self.files = {}
        for file in source.rglob("*.rs"):
            parts = file.relative_to(source).with_suffix("").parts
            if parts[-1] not in ("tests", "main"):
                self.files[parts[:-1] if parts[-1] in ("mod", "lib") else parts] = file
        self.code = {module: code_of(file) for module, file in self.files.items()}
        self.uses = {
            module: [entry for tree in USE.findall(code) for entry in paths_in(tree)]
            for module, code in self.code.items()
        }

    def defines(self, module, name):
        return re.search(
            rf"^(pub\S* )?(const )?(struct|enum|trait|type|fn|const|static) {name}\b", self.code[module], re.M
        )

    def resolve(self, module, path, seen=()):
        """The module that defines what a path names, if it is in this crate."""
        if not path:
            return module
        name, rest = path[0], path[1:]
        steps = {"crate": (), "super": module[:-1], "self": module}
        if name in steps or (*module, name) in self.files:
            return self.resolve(steps.get(name, (*module, name)), rest, seen)
        if name == "*" or self.defines(module, name):
            return module
        for source, alias in self.uses[module] if (module, name) not in seen else []:
            if alias in (name, "*"):
                whole = source + rest if alias == name else source[:-1] + path
                if (found := self.resolve(module, whole, (*seen, (module, name)))) is not None:
                    return found
        return None

    def imports(self, module):
        inline = re.findall(r"(?<![\w:])[a-z_0-9]+(?:::\w+)+", USE.sub("", self.code[module]))
        found = {}
        for path in [path for path, _ in self.uses[module]] + [tuple(path.split("::")) for path in inline]:
            other = self.resolve(module, path)
            if other not in (None, module):
                found.setdefault(other, set()).add(path[-1])
        return found

    def circles(self):
        """Each as its imports: the importing file, the imported one and the names."""
        graph = {module: self.imports(module) for module in self.files}
        reach = {module: set(others) for module, others in graph.items()}
        for via in graph:
            for others in reach.values():
                others |= reach[via] if via in others else set()
        circles = {
            frozenset(other for other in reach[own] if own in reach[other]) for own in graph if own in reach[own]
        }
        return [
            [
                (self.files[own], self.files[other], sorted(names))
                for own in sorted(circle)
                for other, names in graph[own].items()
                if other in circle
            ]
            for circle in circles
        ]


def circles(crates=CRATES):
    return [circle for source in sorted(crates.glob("*/src")) for circle in Crate(source).circles()]


if __name__ == "__main__":
    for circle in circles():
        for own, other, names in circle:
            print(f"{own.relative_to(CRATES)} imports {', '.join(names)} from {other.relative_to(CRATES)}")
        print()
