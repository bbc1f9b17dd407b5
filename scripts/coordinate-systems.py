#!/usr/bin/env python3
"""Imports a point in every projected EPSG system: by code, by Esri's .prj and by OGC's.

The meter stands in the middle of the system's area, and the pole where PROJ puts that point in
WGS 84 without grid files. With a radio range of 5 m, `import` says whether the two meet.
"""

import argparse
import json
import math
import struct
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import asdict, dataclass
from pathlib import Path

from pyproj import CRS, Transformer
from pyproj.database import query_crs_info
from pyproj.enums import PJType
from pyproj.exceptions import ProjError

FORMS = {"Esri": "WKT1_ESRI", "OGC": "WKT1_GDAL"}
RIGHT, RIGHT_WARNED, OFF_WARNED = "Within 5 m", "Within 5 m, warned", "Farther, warned"
REFUSED, SILENT = "Refused", "Wrong in silence"
OUTCOMES = [RIGHT, RIGHT_WARNED, OFF_WARNED, REFUSED, SILENT]
SCENARIO = 'link_model = "range"\nmeter_range_m = 5\npole_range_m = 5\n'
LEAST_SHARE = 0.9


@dataclass
class Case:
    code: int
    name: str
    grid: list[float]
    degrees: list[float]
    # By form. Some systems cannot be written in one of them.
    prj: dict[str, str]


def cases() -> list[Case]:
    """Every system that is not deprecated and for which PROJ has an answer."""
    found = []
    # A system is listed once for each of its areas.
    systems = {it.code: it for it in query_crs_info("EPSG", PJType.PROJECTED_CRS)}.values()
    for system in systems:
        area = system.area_of_use
        if area is None:
            continue
        # Off the very middle, which is often the origin, where wrong scales do not show.
        longitude = (area.west + 0.45 * ((area.east - area.west) % 360 or 360) + 180) % 360 - 180
        latitude = area.south + 0.45 * (area.north - area.south)
        crs = CRS.from_epsg(system.code)
        try:
            way = Transformer.from_crs(crs, 4326, always_xy=True)
            grid = way.transform(longitude, latitude, direction="INVERSE")
            degrees = way.transform(*grid)
        except ProjError:
            continue
        if not all(map(math.isfinite, [*grid, *degrees])):
            continue
        prj = {}
        for form, version in FORMS.items():
            try:
                prj[form] = crs.to_wkt(version)
            except ProjError:
                continue
        found.append(Case(int(system.code), system.name, list(grid), list(degrees), prj))
    print(f"PROJ has an answer for {len(found)} of {len(systems)} systems", file=sys.stderr)
    return found


def write_sites(folder: Path, case: Case) -> None:
    """A shapefile of one point, and a table of one pole."""
    x, y = case.grid
    header = struct.pack(">7i", 9994, 0, 0, 0, 0, 0, 64)
    header += struct.pack("<2i8d", 1000, 1, x, y, x, y, 0, 0, 0, 0)
    record = struct.pack(">2i", 1, 10) + struct.pack("<i2d", 1, x, y)
    (folder / "m.shp").write_bytes(header + record)
    table = struct.pack("<4BI2H20x", 3, 126, 1, 1, 1, 65, 2)
    (folder / "m.dbf").write_bytes(table + struct.pack("<11sc4xB15x", b"id", b"C", 1) + b"\r m")
    (folder / "p.csv").write_text(f"id,lon,lat\np,{case.degrees[0]!r},{case.degrees[1]!r}\n")


def outcome(program: Path, folder: Path, flags: list[str]) -> tuple[str, str]:
    command = [str(program), "import", "m.shp", "p.csv", "--scenario", "near.toml"]
    command += ["--out", "out", "--force", *flags]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    said = done.stderr.strip()
    if done.returncode == 2:
        # Two files far apart show a misplaced point, and name no cause.
        return (SILENT if "lie far apart" in said else REFUSED), said
    done.check_returncode()
    warned = "warning" in said and "datum" in said
    if "1 of 1 meters" in done.stdout:
        return (RIGHT_WARNED if warned else RIGHT), said
    return (OFF_WARNED if warned else SILENT), said


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("--cache", type=Path, required=True, help="keeps PROJ's answers")
    parser.add_argument("--codes", type=int, nargs="+", help="try only these")
    parser.add_argument("--list", action="store_true", help="print every outcome")
    arguments = parser.parse_args()
    if not arguments.cache.exists():
        arguments.cache.write_text(json.dumps([asdict(case) for case in cases()]))
    chosen = [Case(**case) for case in json.loads(arguments.cache.read_text())]
    chosen = [case for case in chosen if not arguments.codes or case.code in arguments.codes]

    results: dict[str, dict[int, str]] = {form: {} for form in ["Code", *FORMS]}
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "near.toml").write_text(SCENARIO)
        for case in chosen:
            write_sites(folder, case)
            for form, prj in {"Code": "", **case.prj}.items():
                (folder / "m.prj").write_text(prj)
                flags = ["--meters-crs", f"EPSG:{case.code}"] if form == "Code" else []
                result, said = outcome(arguments.program.resolve(), folder, flags)
                results[form][case.code] = result
                if arguments.list or result == SILENT:
                    print(case.code, case.name, form, result, repr(said), sep="\t")
    return report(results)


def report(results: dict[str, dict[int, str]]) -> int:
    near = {
        form: {code for code, result in by_code.items() if result in (RIGHT, RIGHT_WARNED)}
        for form, by_code in results.items()
    }
    print("| Given as | " + " | ".join(OUTCOMES) + " | Of those within 5 m by code |")
    print("|---" + "|--:" * (len(OUTCOMES) + 1) + "|")
    failed = False
    for form, by_code in results.items():
        counts = Counter(by_code.values())
        share = len(near[form] & near["Code"]) / max(len(near["Code"]), 1)
        cells = [form, *(f"{counts[result]:,}" for result in OUTCOMES), f"{share:.1%}"]
        print("| " + " | ".join(cells) + " |")
        failed |= counts[SILENT] > 0 or share < LEAST_SHARE
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
