"""Remakes tests/released/stored and tests/released/recorded with a released binary.

Usage: python scripts/record_release.py PATH/TO/RELEASED/axitherm

Never give it a binary of the working tree: the tests would then hold the program to itself.
"""

import csv
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

RELEASED = Path(__file__).resolve().parent.parent / "tests" / "released"

# What a user may have kept on disk.
STORED = [
    "mesh models/pipe.json",
    "sweep models/layers.json --vary pressure=1:4:4 --name half --threads 1",
    "sweep decks/pipe.inp --vary flux=1E5:4E5:4 --name deck --threads 1",
    "study studies/sweep.json --shard 1/2",
    "study studies/sweep.json --shard 2/2",
    "study studies/sample.json --shard 1/2",
    "study studies/sample.json --shard 2/2",
]


def run(binary: Path, arguments: str, folder: Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [binary, *arguments.split()], cwd=folder, capture_output=True, encoding="utf-8", check=False
    )


def store(binary: Path, folder: Path) -> None:
    """Keeps a mesh, shards, and journals that a kill has cut off in their third case."""
    for arguments in STORED:
        run(binary, arguments, folder).check_returncode()
    stored = RELEASED / "stored"
    shutil.rmtree(stored, ignore_errors=True)
    for cases in (folder / "out").glob("*-cases"):
        shutil.copytree(cases, stored / cases.name)
    shutil.copy(folder / "out" / "pipe-mesh.msh", stored)
    for journal in stored.glob("*/all.jsonl"):
        lines = journal.read_bytes().splitlines(keepends=True)
        journal.write_bytes(b"".join(lines[:3]) + lines[3][:40])


def names_in(path: Path) -> list[str]:
    """The columns of a table, or the arrays of a field file."""
    if path.suffix == ".csv":
        return next(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))
    if path.suffix == ".vtu":
        return re.findall(r'Name="([^"]+)"', path.read_text(encoding="latin-1"))
    return []


def record(binary: Path, arguments: str, folder: Path) -> dict[str, Any]:
    shutil.copytree(RELEASED / "stored", folder / "stored")
    before = set(folder.rglob("*"))
    done = run(binary, arguments, folder)
    if done.returncode != 0:
        print(f"exit {done.returncode}: {arguments}\n{done.stderr}")
    written = sorted(path for path in set(folder.rglob("*")) - before if path.is_file())
    return {
        "arguments": arguments,
        "exit_code": done.returncode,
        "files": {path.relative_to(folder).as_posix(): names_in(path) for path in written},
        "json": json.loads(done.stdout) if "--json" in arguments and done.stdout else None,
    }


def flags_of(binary: Path, command: str = "") -> dict[str, list[str]]:
    """Every command at or below this one, with its flags."""
    text = run(binary, f"{command} --help", RELEASED).stdout
    flags = {command: re.findall(r"^ {2,6}(?:-\w, )?(--[\w-]+)", text, re.MULTILINE)}
    listing = text.partition("Commands:\n")[2].partition("\n\n")[0]
    for name in re.findall(r"^  (?!help)(\S+)", listing, re.MULTILINE):
        flags |= flags_of(binary, f"{command} {name}".strip())
    return flags


def main() -> None:
    binary = Path(sys.argv[1]).resolve()
    lines = (RELEASED / "commands.txt").read_text(encoding="utf-8")
    commands = re.findall(r"^([\w-]+)/([\w-]+): (.+)$", lines, re.MULTILINE)
    groups: dict[str, Any] = {"flags": flags_of(binary)}
    with tempfile.TemporaryDirectory() as scratch:
        store(binary, shutil.copytree(RELEASED / "inputs", Path(scratch, "store")))
        for group, name, arguments in commands:
            folder = shutil.copytree(RELEASED / "inputs", Path(scratch, group, name))
            groups.setdefault(group, {})[name] = record(binary, arguments, folder)
    examples = run(binary, "new --list", RELEASED).stdout.partition("-\n")[2]
    groups["examples"] = re.findall(r"^\s*([\w-]+)  ", examples, re.MULTILINE)
    (RELEASED / "recorded").mkdir(exist_ok=True)
    for group, records in groups.items():
        text = json.dumps(records, indent=1, ensure_ascii=False) + "\n"
        (RELEASED / "recorded" / f"{group}.json").write_bytes(text.encode())


if __name__ == "__main__":
    main()
