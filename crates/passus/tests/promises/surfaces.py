"""Each public surface as lines, of which a later version may add some and must keep all.

Running this file adds the new lines to the snapshots. PASSUS names the binary, and `passus` must be importable.
"""

import functools
import inspect
import json
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

CRATES = Path(__file__).resolve().parents[3]
SNAPSHOTS = Path(__file__).with_name("snapshots")


def passus(*arguments, cwd=None):
    return subprocess.run([os.environ["PASSUS"], *arguments], cwd=cwd, check=True, capture_output=True).stdout.decode()


def commands():
    listed = passus("-h").split("Commands:\n")[1].split("\n\n")[0]
    return [name for name in re.findall(r"^  (\w+)", listed, re.MULTILINE) if name != "help"]


def command_line():
    for command in commands():
        text = passus(command, "-h")
        yield re.search(r"Usage: (.*)", text)[1]
        for entry in re.split(r"\n(?= {2,6}(?:-\w, )?(?:--|<|\[[A-Z]))", text.split("\nExample")[0])[1:]:
            name = re.split(r"\s{2,}|\n", entry.strip())[0]
            yield f"passus {command}: {name}"
            for values in re.findall(r"\[possible values: (.*?)\]", " ".join(entry.split())):
                yield from (f"passus {command}: {name} = {value}" for value in values.split(", "))


def rules(schema, path):
    """What a part of a schema allows, without its prose."""
    own = {key: value for key, value in schema.items() if key not in ("description", "title", "$schema", "examples")}
    for group in ("$defs", "properties"):
        for key, part in own.pop(group, {}).items():
            yield from rules(part, f"{path}.{key}")
    for group in ("oneOf", "anyOf", "allOf", "prefixItems"):
        for part in own.pop(group, []):
            condition = part.get("if", {}).get("properties", {}).get("type", {}).get("const") if "if" in part else None
            yield from rules(part, f"{path}({condition})" if condition else path)
    for key in [key for key, part in own.items() if isinstance(part, dict) and key != "default"]:
        yield from rules(own.pop(key), f"{path}[{key}]")
    yield from (f"{path} = {json.dumps(value)}" for value in own.pop("enum", []))
    if own:
        yield f"{path}: {json.dumps(own, sort_keys=True)}"


def schemas():
    for name, flags in ("scenario", []), ("study", ["--study"]), ("rig", ["--rig"]):
        yield from rules(json.loads(passus("schema", *flags)), name)


def rust():
    """Read from the source, as rustdoc gives JSON only on nightly Rust. It relies on rustfmt's layout."""
    root = CRATES / "passus/src/lib.rs"
    for _, names in reexports(root):
        for name in names:
            home = home_of(name, root)
            assert home, f"passus exports {name}, but no `pub use` leads to its declaration"
            yield from declaration(name, source_of(home))
            # An internal type may have the same name. The other files of its folder are taken to mean that one.
            files = sorted(crate_of(home).rglob("*.rs"))
            rivals = [file.parent for file in files if file != home and declares(file, name)]
            for file in files:
                if file == home or not (declares(file, name) or file.parent in set(rivals) - {home.parent}):
                    yield from implementations(name, source_of(file))


def crate_of(file):
    return CRATES / file.relative_to(CRATES).parts[0] / "src"


def reexports(file):
    """The path and the names of each `pub use`."""
    for path, names in re.findall(r"^pub use ((?:\w+::)+)\{?([^;]*?)\}?;", source_of(file), re.MULTILINE):
        yield path.split("::")[:-1], re.findall(r"\w+|\*", names)


def declares(file, name):
    return re.search(rf"^(pub\S* )?(struct|enum|trait|fn) {name}\b", source_of(file), re.MULTILINE)


def home_of(name, file):
    """The file that declares what `file` exports under this name, in whichever crate that is."""
    if declares(file, name):
        return file
    modules = (module_at(path, file) for path, names in reexports(file) if {name, "*"} & set(names))
    return next(filter(None, (home_of(name, module) for module in modules if module)), None)


def module_at(path, file):
    """None for a module of somebody else's crate."""
    place = file.parent if file.stem in ("lib", "mod") else file.with_suffix("")
    for step in path:
        if step.startswith("passus_"):
            place = CRATES / step.removeprefix("passus_").replace("_", "-") / "src"
        else:
            place = {"crate": crate_of(file), "super": place.parent, "self": place}.get(step, place / step)
    return next((own for own in (place / "lib.rs", place / "mod.rs", place.with_suffix(".rs")) if own.exists()), None)


@functools.cache
def source_of(file):
    """Without comments, and with `#[doc(hidden)]` items made private."""
    code = re.sub(r"^ *//.*\n", "", file.read_text(encoding="utf-8"), flags=re.MULTILINE)
    return re.sub(r"#\[doc\(hidden\)\]\n *(?:#\[.*\]\n *)*(pub )?", "pub(crate) ", code)


def one_line(code):
    """Without what a caller cannot see."""
    code = " ".join(code.split()).replace("( ", "(").replace(", )", ")")
    return re.sub(r"(?<!&)mut |\(pub\(crate\).*\)", "", code).rstrip(",")


def declaration(name, source):
    pattern = rf"^((?:#\[.*\]\n)*)pub (struct|enum|trait|fn) ({name}\b[^{{;]*)(?:;|\{{(?s:(.*?))^\}})"
    attributes, kind, head, body = re.search(pattern, source, re.MULTILINE).groups("")
    yield f"{'#[non_exhaustive] ' * ('non_exhaustive' in attributes)}{kind} {one_line(head)}"
    for traits in re.findall(r"derive\((.*)\)", attributes):
        yield from (f"{name}: impl {trait}" for trait in traits.split(", "))
    members = {
        "struct": r"^    pub (\w+: .*),",
        "enum": r"^    ([A-Z]\w*(?:\(.*\)| \{[^}]*\})?),",
        "trait": r"^    (fn (?:[^{;]|; \d)*;?)",
    }
    if kind in members:
        yield from (f"{name}: {one_line(member)}" for member in re.findall(members[kind], body, re.MULTILINE))


def implementations(name, source):
    pattern = rf"^impl(?:<[^>]*>)? (?:(\S+) for )?{name}\b[^{{]*\{{(?s:(.*?))^\}}"
    for trait, body in re.findall(pattern, source, re.MULTILINE):
        # Conversions are from the internal crates' types.
        if trait and not trait.startswith("From<"):
            yield f"{name}: impl {trait}"
        functions = re.findall(r"^    pub ((?:const )?fn [^{]*)", body, re.MULTILINE)
        yield from (f"{name}: {one_line(function)}" for function in functions)


def python():
    import passus as package

    def callable_at(path, function):
        yield path
        for place, parameter in enumerate(inspect.signature(function).parameters.values()):
            is_placed = parameter.kind in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD)
            if parameter.name != "self":
                yield f"{path}({f'{place}: ' * is_placed}{parameter.replace(annotation=parameter.empty)})"

    for name in package.__all__:
        own = getattr(package, name)
        if inspect.isfunction(own):
            yield from callable_at(name, own)
            continue
        yield name
        ours = [base for base in getattr(own, "__mro__", []) if base.__module__.startswith("passus")]
        yield from (f"{name} is a {base.__name__}" for base in getattr(own, "__mro__", [])[1:-1])
        for member in {key for base in ours for key in [*vars(base), *inspect.get_annotations(base)]}:
            value = getattr(own, member, None)
            if not member.startswith("_") or member in ("__init__", "__enter__", "__getitem__", "__iter__", "__len__"):
                is_function = inspect.isfunction(value) or inspect.ismethod(value)
                yield from callable_at(f"{name}.{member}", value) if is_function else [f"{name}.{member}"]


def keys(value, path):
    for key, part in value.items() if isinstance(value, dict) else []:
        yield f"{path}.{key}"
        yield from keys(part, f"{path}.{key}")
    for part in value if isinstance(value, list) else []:
        yield from keys(part, f"{path}[]")


def json_output():
    """The keys that commands print about the stored examples."""
    lines = [
        "check hall.json",
        "run hall.json --no-report --out again",
        "convert run rows.csv",
        "measure run",
        "render run picture.svg --floor ground",
        "import hall.wkt --out imported.json",
        "ensemble room.json --runs 2 --no-maps --vary sources.0.count=4,6",
        "assign room.json --goal nash --rounds 2",
        "calibrate calibration/study.json",
        "verify rimea --only 1",
    ]
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(Path(__file__).with_name("format-1"), folder, dirs_exist_ok=True)
        for words in map(str.split, lines):
            yield from keys(json.loads(passus(*words, "--json", cwd=folder)), words[0])


SURFACES = {
    "command-line": command_line,
    "json-output": json_output,
    "schemas": schemas,
    "rust": rust,
    "python": python,
}


def promised(name):
    return set((SNAPSHOTS / f"{name}.txt").read_text(encoding="utf-8").splitlines())


if __name__ == "__main__":
    for name, surface in SURFACES.items():
        lines = sorted(promised(name) | set(surface()))
        (SNAPSHOTS / f"{name}.txt").write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
