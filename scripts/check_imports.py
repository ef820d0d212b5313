"""Checks that the modules of each crate import one way.

Two modules with one parent must not need each other, directly or through further siblings. A module counts with
all that is below it. A parent and its own children may use each other. Cargo already refuses a circle of crates.

Every path is followed through `use` lines, globs and re-exports to the module that defines its item. A method
call names no module, so in the crates of `LAYERED` a type's methods must be written in the type's own layer.

Usage: check_imports.py [SRC_FOLDER ...]
"""

import re
import sys
import tempfile
from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parent.parent
# The crates whose top-level modules are layers.
LAYERED = {"axitherm-apdl"}

# The segments of a Rust path. That of a module starts below the crate's root.
RustPath = tuple[str, ...]

TOKEN = re.compile(
    r"""
    (?P<ignored> //[^\n]* | /\*.*?\*/
        | b?r(?P<hashes>\#*)".*?"(?P=hashes) | b?"(?:\\.|[^"\\])*" | b?'(?:\\.[^']*|[^'\\])' )
    | '?\w+ | :: | -> | \S
    """,
    re.VERBOSE | re.DOTALL,
)
DEFINING_WORDS = {"const", "enum", "fn", "static", "struct", "trait", "type"}


@dataclass
class Module:
    file: Path
    defined: set[str] = field(default_factory=set)
    # What each name of a `use` line stands for.
    imported: dict[str, RustPath] = field(default_factory=dict)
    globs: list[RustPath] = field(default_factory=list)
    # Every path that the module names, in a `use` line or in its code.
    paths: list[RustPath] = field(default_factory=list)
    # The types of its `impl` blocks that name no trait.
    extended: list[RustPath] = field(default_factory=list)


def take_path(tokens: deque[str]) -> RustPath:
    """Takes `a::b::c` off the front, and stops before `::{`, `::*` or `::<`."""
    path = [tokens.popleft()]
    while len(tokens) > 1 and tokens[0] == "::" and tokens[1].isidentifier():
        tokens.popleft()
        path.append(tokens.popleft())
    return tuple(path)


def skip_generics(tokens: deque[str]) -> None:
    depth = 0
    while depth > 0 or tokens[0] == "<":
        depth += {"<": 1, ">": -1}.get(tokens.popleft(), 0)


def read_use(tokens: deque[str], prefix: RustPath, module: Module) -> None:
    """Takes one tree of a `use` line off the front."""
    if tokens[0] == "::":
        tokens.popleft()
    if tokens[0] == "*":
        tokens.popleft()
        module.globs.append(prefix)
        module.paths.append(prefix)
    elif tokens[0] == "{":
        while tokens.popleft() != "}":
            if tokens[0] != "}":
                read_use(tokens, prefix, module)
    else:
        rest = take_path(tokens)
        path = prefix if rest == ("self",) else prefix + rest
        if tokens[0] == "::":
            read_use(tokens, path, module)
            return
        name = path[-1]
        if tokens[0] == "as":
            tokens.popleft()
            name = tokens.popleft()
        module.imported[name] = path
        module.paths.append(path)


class Crate:
    def __init__(self, root: Path) -> None:
        self.root = root
        self.modules: dict[RustPath, Module] = {}
        self.read_file(root, ())

    def read_file(self, file: Path, name: RustPath) -> None:
        matches = TOKEN.finditer(file.read_text(encoding="utf-8"))
        self.read_module(deque(match[0] for match in matches if not match["ignored"]), file, name)

    def read_child(self, tokens: deque[str], file: Path, parent: RustPath) -> None:
        """Reads the module that follows the word `mod`, in place or from its own file."""
        name = (*parent, tokens.popleft())
        if tokens.popleft() == "{":
            self.read_module(tokens, file, name)
            return
        folder = self.root.parent.joinpath(*name)
        single = folder.with_suffix(".rs")
        self.read_file(single if single.exists() else folder / "mod.rs", name)

    def read_module(self, tokens: deque[str], file: Path, name: RustPath) -> None:
        """Takes tokens up to the end of the file, or to the brace that closes the module."""
        module = self.modules[name] = Module(file)
        depth = 0
        previous = ""
        while tokens and depth >= 0:
            path = take_path(tokens)
            word = path[0]
            is_called = word.isidentifier() and previous != "." and bool(tokens) and tokens[0] == "("
            # A single name matters too, since a glob may have brought it in.
            if len(path) > 1 or word[0].isupper() or is_called:
                module.paths.append(path)
            elif word in ("{", "}"):
                depth += 1 if word == "{" else -1
            elif word == "use" and tokens[0] != "<":
                read_use(tokens, (), module)
            elif word == "mod":
                self.read_child(tokens, file, name)
            elif word == "impl" and previous in ("", ";", "}", "]", "mod"):
                skip_generics(tokens)
                first = take_path(tokens)
                skip_generics(tokens)
                module.paths.append(first)
                if tokens[0] != "for":
                    module.extended.append(first)
            elif depth == 0 and word in DEFINING_WORDS:
                module.defined.add(tokens[0])
            previous = word

    def home(self, start: RustPath, path: RustPath, seen: frozenset[object] = frozenset()) -> RustPath | None:
        """The module that defines what a path names in the module `start`. None if it is not of this crate."""
        if not path:
            return start
        if (start, path[0]) in seen:
            return None
        head, rest = path[0], path[1:]
        module = self.modules[start]
        step = {"crate": (), "self": start, "super": start[:-1]}.get(head, (*start, head))
        is_named_as_item = not rest and (head in module.defined or head in module.imported)
        if step in self.modules and not is_named_as_item:
            return self.home(step, rest, seen)
        if head in module.defined:
            return start
        seen |= {(start, head)}
        if head in module.imported:
            return self.home(start, module.imported[head] + rest, seen)
        through_globs = (self.home(start, glob + path, seen) for glob in module.globs)
        return next((home for home in through_globs if home is not None), None)

    def sibling_imports(self) -> dict[RustPath, dict[RustPath, str]]:
        """For each module, the siblings that it needs, each with one reason."""
        graph: dict[RustPath, dict[RustPath, str]] = defaultdict(dict)
        for name, module in self.modules.items():
            for path in module.paths:
                home = self.home(name, path) or ()
                # There is no fork between a module and its own ancestor or descendant.
                forks = (at for at, (a, b) in enumerate(zip(name, home, strict=False), 1) if a != b)
                if fork := next(forks, None):
                    reason = f"{module.file.relative_to(self.root.parent)} names {'::'.join(path)}"
                    graph[name[:fork]].setdefault(home[:fork], reason)
        return dict(graph)

    def circles(self) -> Iterator[str]:
        graph = self.sibling_imports()
        reach = {name: reachable(graph, name) for name in graph}
        groups = {tuple(sorted(b for b in reach[a] if a in reach.get(b, ()))) for a in graph}
        for group in sorted(groups - {()}):
            reasons = [reason for a in group for b, reason in graph[a].items() if b in group]
            members = ", ".join("::".join(name) for name in group)
            yield "\n    ".join([f"these import in a circle: {members}", *reasons])

    def methods_outside_their_layer(self) -> Iterator[str]:
        for name, module in self.modules.items():
            for path in module.extended:
                home = self.home(name, path)
                if home is not None and home[:1] != name[:1]:
                    yield f"{'::'.join(name)} adds methods to {path[-1]}, a type of {'::'.join(home)}"


def reachable(graph: dict[RustPath, dict[RustPath, str]], start: RustPath) -> set[RustPath]:
    found: set[RustPath] = set()
    waiting = [start]
    while waiting:
        new = graph.get(waiting.pop(), {}).keys() - found
        found |= new
        waiting.extend(new)
    return found


def faults(root: Path, layered: bool) -> list[str]:
    crate = Crate(root)
    return [*crate.circles(), *(crate.methods_outside_their_layer() if layered else [])]


def check_self() -> None:
    """Plants a fault in a sound crate in each way that Rust can spell it, and expects it to be found."""
    sound = {
        "lib.rs": "mod high; mod low; mod middle; pub use high::{Top as Renamed, inner::*}; pub struct Root;",
        "high/mod.rs": "pub mod inner; mod other; pub use inner::Top; use crate::middle::Middle; fn own() {}",
        "high/inner.rs": "use super::own; pub struct Top; pub fn deep() {}",
        "high/other.rs": "use super::Top; pub struct Other;",
        "middle.rs": "use crate::low::Low; pub struct Middle; impl<T> From<T> for Low {}",
        "low.rs": 'use crate::Root; pub struct Low; // crate::high\nconst A: &str = "crate::high::Top";',
    }
    circle = "these import in a circle: high, low, middle"
    planted = [
        ("low.rs", "", None),
        ("low.rs", "use crate::high::Top;", circle),
        ("low.rs", "use super::{Root as R, high::{self, inner::{Top,}}};", circle),
        ("low.rs", "fn f<'a>() { let quote = '\"'; crate::high::inner::deep(); let _ = \"\"; }", circle),
        ("low.rs", "use crate::Renamed;", circle),
        ("low.rs", "use crate::deep;", circle),
        ("low.rs", "use crate::high::*;", circle),
        ("low.rs", "use crate::*; fn f(_: Renamed) {}", circle),
        ("low.rs", "mod tests { use super::super::high::Top; }", circle),
        ("high/inner.rs", "use super::other::Other;", "these import in a circle: high::inner, high::other"),
        ("middle.rs", "impl<'a> Low<'a> { fn up() {} }", "middle adds methods to Low, a type of low"),
    ]
    for changed, addition, expected in planted:
        with tempfile.TemporaryDirectory() as folder:
            for name, text in sound.items():
                file = Path(folder, name)
                file.parent.mkdir(exist_ok=True)
                file.write_text(f"{text}\n{addition}" if name == changed else text, encoding="utf-8")
            found = [fault.splitlines()[0] for fault in faults(Path(folder, "lib.rs"), layered=True)]
        if found != ([expected] if expected else []):
            sys.exit(f"the check is broken: with `{addition}` in {changed} it finds {found}")


def main() -> None:
    check_self()
    given = [Path(argument).resolve() for argument in sys.argv[1:]]
    folders = given or [REPOSITORY / "src", *sorted(REPOSITORY.glob("crates/*/src"))]
    roots = [root for folder in folders for name in ("lib.rs", "main.rs") for root in folder.rglob(name)]
    if not roots:
        sys.exit("there is no lib.rs or main.rs in those folders")
    found = [f"{root}: {fault}" for root in roots for fault in faults(root, root.parts[-3] in LAYERED)]
    if found:
        sys.exit("\n".join(found))
    print(f"the modules of all {len(roots)} crates import one way")


if __name__ == "__main__":
    main()
