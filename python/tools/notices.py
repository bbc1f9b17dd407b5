"""Adds to an unpacked wheel the notices of all that is compiled into it or bundled with it.

Usage: notices.py FOLDER [CARGO FEATURE FLAGS]. It fails on anything whose notice it cannot find.
"""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

NOTICE_FILE = re.compile(
    r"(licen[cs]e|copying|copyright|notice|unlicense|third_party)", re.IGNORECASE
)
SOURCE_CODE = {".rs", ".py", ".h", ".c", ".cpp"}
COMMON_LICENCES = Path("/usr/share/common-licenses")

Notice = tuple[str, str]


def output(*command: str) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def text_of(file: Path) -> str:
    return file.read_text(encoding="utf-8", errors="replace").strip()


def crates(feature_flags: list[str]) -> Iterator[Notice]:
    """Each crate that is linked in, with the C and C++ code that it holds, such as HiGHS."""
    tree = ["cargo", "tree", "--locked", "--package=dapbench-python", "--prefix=none"]
    lines = output(*tree, "--edges=normal,no-proc-macro", *feature_flags).splitlines()
    linked = {tuple(line.split()[:2]) for line in lines}
    host = output("rustc", "--print=host-tuple").strip()
    metadata = ["cargo", "metadata", "--locked", "--format-version=1", f"--filter-platform={host}"]
    for crate in json.loads(output(*metadata))["packages"]:
        if crate["source"] is None or (crate["name"], f"v{crate['version']}") not in linked:
            continue
        title = f"{crate['name']} {crate['version']} ({crate['license']})"
        found = sorted(Path(crate["manifest_path"]).parent.rglob("*"))
        files = [it for it in found if NOTICE_FILE.match(it.name) and it.suffix not in SOURCE_CODE]
        texts = [text_of(file) for file in files if file.is_file()]
        if not texts and not crate["license"]:
            sys.exit(f"{title} names no licence")
        authors = ", ".join(crate["authors"]) or "its authors"
        bare = f"By {authors}, under {crate['license']}. The crate holds no text of the licence."
        yield from ((title, text) for text in texts or [bare])
    yield "The Rust standard library", "By the Rust Project Developers, under MIT OR Apache-2.0."


def libraries(wheel: Path) -> Iterator[Notice]:
    """Each shared library that auditwheel has copied in, by its Debian package."""
    for library in sorted(wheel.glob("*.libs/*")):
        name = re.sub(r"-[0-9a-f]{8}(?=[.-])", "", library.name)
        package = output("dpkg-query", "--search", f"*/{name}").split(": ")[0]
        fields = "${Package} ${source:Package} ${source:Version}"
        package, source, version = output("dpkg-query", "-W", "-f", fields, package).split()
        title = f"{name}, built from the Debian source package {source} {version}"
        notice = text_of(Path("/usr/share/doc", package, "copyright"))
        yield title, notice
        for licence in sorted(set(re.findall(rf"{COMMON_LICENCES}/([\w.-]*\w)", notice))):
            if (COMMON_LICENCES / licence).is_file():
                yield f"The text of {licence}", text_of(COMMON_LICENCES / licence)


def main(wheel: Path, feature_flags: list[str]) -> None:
    holders: dict[str, dict[str, None]] = {}
    for title, text in [*libraries(wheel), *crates(feature_flags)]:
        holders.setdefault(text, {})[title] = None
    rule = "=" * 79
    parts = ["\n".join([rule, *titles, rule, "", text, ""]) for text, titles in holders.items()]
    (information,) = wheel.glob("*.dist-info")
    (information / "licenses/THIRD-PARTY.txt").write_text("\n".join(parts), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
