"""Prints delivery on a star from `dapbench simulate` and from ns-3. scripts/try-ns3 starts it."""

import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path

METERS = 8
# 6.4 ms, which holds the sensing, a frame of 100 bytes, its acknowledgement and the pause after.
SLOT_SYMBOLS = 400
SLOT_S = SLOT_SYMBOLS / 62_500
# New packets in a slot, over all meters. Past these, the model sets aside meters that all hear
# each other, and `simulate` takes no plan with such meters.
LOADS = [0.05, 0.1, 0.15, 0.2, 0.3]
# The meters of a group hear each other, and no other meter.
LAYOUTS = [("all hear all", 1, LOADS), ("4 hidden pairs", 4, [*LOADS, 0.5])]
# The two ends of the curve of `simulate`. The first measures loss, and the second delay too.
DEADLINES_SLOTS = [2000, 20]
NS3_PACKETS = 20_000
OUR_PACKETS = 300_000
NS3_SETUPS = {
    "ns-3": [f"--backoff-symbols={SLOT_SYMBOLS}"],
    "with capture": [f"--backoff-symbols={SLOT_SYMBOLS}", "--capture=1"],
    "with short backoff": ["--backoff-symbols=20"],
}

# The lowest target keeps every meter in the plan. The frame has the fewest TDMA slots allowed.
SCENARIO = """link_model = "range"
pole_range_m = 100
meter_range_m = 50
reliability = 1e-12
slot_ms = {slot_ms}
tdma_slots = 1
csma_slots = 1000
[[traffic]]
name = "reading"
category = "nc"
bytes = 100
interval_s = {interval_s}
deadline_s = {deadline_s}
"""


def output_of(*command: object) -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


def ours(dapbench: str, groups: int, load: float, folder: Path) -> list[float]:
    """The share that arrives within each deadline."""
    sites, routes = ["kind,id,x,y", "pole,dap,0,0"], []
    for meter in range(METERS):
        angle, radius = math.tau * (meter % groups) / groups, 70 + meter
        sites.append(f"meter,m{meter},{radius * math.cos(angle):f},{radius * math.sin(angle):f}")
        routes.append({"meter": f"m{meter}", "parent": None, "pole": "dap"})
    star, plan, scenario = folder / "star.csv", folder / "plan.json", folder / "star.toml"
    star.write_text("\n".join(sites))
    plan.write_text(json.dumps({"daps": ["dap"], "routes": routes}))
    scenario.write_text(
        SCENARIO.format(
            slot_ms=1000 * SLOT_S,
            interval_s=METERS * SLOT_S / load,
            deadline_s=DEADLINES_SLOTS[0] * SLOT_S,
        )
    )
    hours = OUR_PACKETS / load * SLOT_S / 3600
    options = ["--scenario", scenario, "--hours", hours, "--format", "json"]
    [category] = json.loads(output_of(dapbench, "simulate", star, plan, *options))["categories"]
    curve = {round(it["deadline_s"] / SLOT_S, 6): it["simulated"] for it in category["curve"]}
    return [curve[deadline]["on_time"] for deadline in DEADLINES_SLOTS]


def theirs(star: str, groups: int, load: float, setup: list[str]) -> list[float]:
    layout = [f"--meters={METERS}", f"--groups={groups}", f"--slot-symbols={SLOT_SYMBOLS}"]
    traffic = [f"--load={load}", f"--slots={NS3_PACKETS / load}"]
    delays = [float(line) for line in output_of(star, *layout, *traffic, *setup).split()]
    return [sum(delay <= limit for delay in delays) / len(delays) for limit in DEADLINES_SLOTS]


def main() -> None:
    dapbench, star = sys.argv[1:]
    print("| Meters | Load | `simulate` | " + " | ".join(NS3_SETUPS) + " |")
    print("|:--|" + "--:|" * (2 + len(NS3_SETUPS)))
    for name, groups, loads in LAYOUTS:
        for load in loads:
            with tempfile.TemporaryDirectory() as folder:
                results = [ours(dapbench, groups, load, Path(folder))]
            results += [theirs(star, groups, load, setup) for setup in NS3_SETUPS.values()]
            cells = [f"{delivered:.3f} ({soon:.3f})" for delivered, soon in results]
            print(f"| {name} | {load} | " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main()
