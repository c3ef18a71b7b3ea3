"""Check that every crate we depend on may be shipped under the MIT licence.

With --notices, print instead the licence texts that must go with the binaries.
"""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[2]
PERMISSIVE = frozenset(
    {
        "0BSD",
        "Apache-2.0",
        "BSD-2-Clause",
        "BSD-3-Clause",
        "BSL-1.0",
        "CC0-1.0",
        "ISC",
        "MIT",
        "MIT-0",
        "NCSA",
        "Unicode-3.0",
        "Unlicense",
        "Zlib",
    }
)


def dependencies(folder: str) -> list[dict[str, Any]]:
    call = ["cargo", "metadata", "--locked", "--all-features", "--format-version=1"]
    found = json.loads(subprocess.check_output(call, cwd=ROOT / folder))
    return [package for package in found["packages"] if package["source"]]


def is_permissive(expression: str) -> bool:
    """Work out an SPDX expression. An exception only ever grants more."""
    expression = re.sub(r" WITH [\w.-]+", "", expression.replace("/", " OR "))
    if inner := re.search(r"\(([^()]*)\)", expression):
        verdict = "MIT" if is_permissive(inner[1]) else "none"
        return is_permissive(expression.replace(inner[0], verdict))
    return any(
        all(name.strip() in PERMISSIVE for name in choice.split(" AND "))
        for choice in expression.split(" OR ")
    )


def print_notices() -> None:
    users: dict[str, list[str]] = defaultdict(list)
    for package in dependencies("."):
        folder = Path(package["manifest_path"]).parent
        files = (path for path in sorted(folder.iterdir()) if path.is_file())
        texts = [
            path.read_text(errors="replace").strip()
            for path in files
            if re.match(
                r"licen[cs]e|copying|copyright|notice", path.name, re.IGNORECASE
            )
        ]
        for text in texts or [f"Under the licence {package['license']}."]:
            users[text].append(f"{package['name']} {package['version']}")
    print("Sosiego is built with these libraries.")
    for text, names in users.items():
        print(f"\n{'=' * 79}\n{', '.join(names)}\n\n{text}")


def check() -> None:
    packages = dependencies(".") + dependencies("firmware")
    refused = [
        f"{package['name']} ({package['license']})"
        for package in packages
        if not is_permissive(package["license"] or "")
    ]
    if refused:
        raise SystemExit(f"these licences are not among ours: {', '.join(refused)}")
    print(f"All {len(packages)} crates have a permissive licence")


if __name__ == "__main__":
    if sys.argv[1:] == ["--notices"]:
        print_notices()
    else:
        check()
