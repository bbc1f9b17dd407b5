"""Certificates against VeriPB. scripts/test-certificates runs this, and sets DAPBENCH."""

from __future__ import annotations

import json
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

RANGES = "--set link_model=range --set pole_range_m=120 --set meter_range_m=50 --set max_hops=1"


class Case(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)

    def run_here(self, *command: str) -> tuple[int, str]:
        run = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False)
        return run.returncode, run.stdout or run.stderr

    def dapbench(self, arguments: str) -> tuple[int, str]:
        return self.run_here(os.environ["DAPBENCH"], *arguments.split())

    def solve(self, problem: str, method: str = "exact-cbc") -> float:
        """Leaves plan.json, and returns its cost."""
        _, printed = self.dapbench(
            f"solve {problem} --method {method} --plan plan.json --format json"
        )
        return float(json.loads(printed)[0]["cost"])

    def certify(self, problem: str) -> tuple[int, str]:
        return self.dapbench(f"certify {problem} plan.json --out made")

    def check(self, certificate: str = "made") -> tuple[int, str]:
        return self.run_here(sys.executable, f"{certificate}/check.py")

    def assert_says(self, result: tuple[int, str], status: int, words: str) -> None:
        self.assertIn(words, result[1])
        self.assertEqual(result[0], status, result[1])

    def assert_optimal(self, problem: str) -> str:
        """Returns the proof."""
        cost = self.solve(problem)
        self.assert_says(self.certify(problem), 0, "optimal")
        self.assert_says(self.check(), 0, f"OPTIMAL: no plan costs less than {cost:.12g},")
        return (self.folder / "made/proof.pbp").read_text()

    def scatter(self, seed: int) -> str:
        """A problem whose links are drawn at random, which makes for a weak relaxation."""
        draw, sites = random.Random(seed), self.folder / "sites"
        least, most = draw.choice([(1, 1), (1, 1), (4, 9), (9_999_000, 9_999_999)])
        poles = [
            f"p{it},{1000 + it},1000,{draw.randint(least, most)},{draw.random() < 0.02}"
            for it in range(36)
        ]
        links = [
            f"m{meter},p{pole},pole,0"
            for meter in range(90)
            for pole in draw.sample(range(36), draw.choices([1, 2, 4, 5], [1, 2, 60, 40])[0])
        ]
        links += [f"m{it},m{it + 1},meter,0" for it in range(89) if draw.random() < 0.1]
        sites.mkdir(exist_ok=True)
        for name, lines in {
            "instance.toml": ["format = 2"],
            "meters.csv": ["id,x,y", *(f"m{it},{1000 + it},1000" for it in range(90))],
            "poles.csv": ["id,x,y,cost,existing", *poles],
            "links.csv": ["from,to,kind,packet_error_rate", *links],
        }.items():
            (sites / name).write_text("\n".join(lines) + "\n")
        limits = f"--set max_hops={draw.randint(1, 2)} --set redundancy={draw.choice([1, 1, 2, 3])}"
        return f"sites --set link_model=file {limits}"


class RealCertificates(Case):
    def test_towns_under_hop_limits_caps_and_redundancy(self) -> None:
        proofs = []
        for problem in [
            "kotka --scenario four-hop",
            f"helsinki {RANGES}",
            "schutterwald --scenario capped",
            "kotka --scenario two-hop --set redundancy=2",
        ]:
            with self.subTest(problem):
                proofs.append(self.assert_optimal(problem))
        # Towns have dominated poles, which a proof puts in groups.
        self.assertGreaterEqual(sum("red 1 ~y" in proof for proof in proofs), 2)

    def test_seeded_covers_that_need_cuts_and_branches(self) -> None:
        proofs = []
        for seed in range(24):
            with self.subTest(seed=seed):
                proofs.append(self.assert_optimal(self.scatter(seed)))
        for step in ["@n2_0 rup", " 2 d s;", " ia "]:
            self.assertGreaterEqual(sum(step in proof for proof in proofs), 2, step)

    def test_a_plan_that_costs_nothing(self) -> None:
        (self.folder / "meters.csv").write_text("id,x,y\nm,1000,1000\n")
        (self.folder / "poles.csv").write_text("id,x,y,existing\np,1010,1000,true\n")
        self.assert_optimal(".")

    def test_redundancy_that_the_row_of_a_whole_part_meets(self) -> None:
        (self.folder / "meters.csv").write_text("id,x,y\nm,1000,1000\nn,1000,1020\n")
        (self.folder / "poles.csv").write_text(
            "id,x,y,existing\np,1010,1000,true\nq,990,1000,true\n"
        )
        self.assert_optimal(". --set redundancy=2")

    def test_a_poor_plan_gets_the_optimum_as_its_bound(self) -> None:
        problem = "kotka --scenario two-hop"
        least, cost = self.solve(problem), self.solve(problem, "greedy")
        self.assert_says(self.certify(problem), 1, "a better plan exists")
        verdict = f"BOUND: no plan costs less than {least:g}, and this one costs {cost:g},"
        self.assert_says(self.check(), 1, verdict)

    def test_a_search_that_is_cut_short_leaves_a_proof(self) -> None:
        self.dapbench("generate urban --meters 4000 --poles 2400 --density 1000 --out city")
        self.solve(f"city {RANGES}", "greedy")
        for seconds in [1e-6, 0.05, 0.5]:
            result = self.certify(f"city {RANGES} --time-limit {seconds}")
            self.assert_says(result, 1, "stopped at its limit")
            self.assert_says(self.check(), 1, "BOUND: ")

    def test_best_known_values_keep_a_checked_bound(self) -> None:
        self.dapbench("compare kotka --scenario four-hop --methods search --out results")
        for options in ["--certificates all", ""]:
            self.assertEqual(self.dapbench(f"best-known results --file best.json {options}")[0], 0)
            entry = json.loads((self.folder / "best.json").read_text())["problems"][0]
            self.assertEqual((entry["certified_bound"], entry["daps"]), (6, 6))
        self.assert_says(self.check(f"all/{entry['problem']}"), 0, "OPTIMAL")


class ForgedCertificates(Case):
    """Each starts from the proof that Kotka needs six DAPs at four hops."""

    def setUp(self) -> None:
        super().setUp()
        self.solve("kotka --scenario four-hop", "search")
        self.assert_says(self.certify("kotka --scenario four-hop"), 0, "optimal")

    def forge(self, name: str, pattern: str, replacement: str, count: int = 1) -> None:
        file = self.folder / "made" / name
        text, changes = re.subn(
            pattern, replacement, file.read_text(), count=count, flags=re.DOTALL
        )
        self.assertGreater(changes, 0)
        file.write_text(text)

    def assert_refused(self, cause: str) -> None:
        status, verdict = self.check()
        self.assertRegex(verdict, f"^REFUSED: .*{cause}.*\n$")
        self.assertEqual(status, 2)

    def assert_fools_plain_veripb(self) -> None:
        self.assert_says(
            self.run_here("veripb", "made/problem.opb", "made/proof.pbp"), 0, "VERIFIED"
        )

    def test_a_raised_bound(self) -> None:
        self.forge("certificate.json", '"bound": 6', '"bound": 7')
        self.assert_refused("does not conclude a bound of 7")
        self.forge("proof.pbp", "BOUNDS 6", "BOUNDS 7")
        self.assert_refused("VeriPB rejects")

    def test_a_row_that_the_links_do_not_imply(self) -> None:
        self.forge("problem.opb", r"\n1 x\d+ ", "\n")
        self.assert_refused("problem.opb, line 3")

    def test_a_row_more(self) -> None:
        self.forge("problem.opb", r"\Z", "1 x1 >= 1 ;\n")
        self.assert_refused("problem.opb, line")

    def test_rows_for_a_lower_hop_limit_than_is_stated(self) -> None:
        self.forge("certificate.json", '"value": 4', '"value": 5')
        self.assert_refused("problem.opb, line")

    def test_a_changed_cost(self) -> None:
        self.forge("problem.opb", "min: 1 x1 ", "min: 2 x1 ")
        self.assert_refused("problem.opb, line 2")

    def test_a_cost_that_is_lowered_in_both_files(self) -> None:
        found = re.search(r"@i0 red \d+ y(\d+)", (self.folder / "made/proof.pbp").read_text())
        assert found
        self.forge("problem.opb", f" 1 x{found[1]} ", f" 0 x{found[1]} ")
        self.forge("poles.csv", f"(\n{found[1]},[^,]+),1,", r"\1,0,")
        self.assert_refused("VeriPB rejects")

    def test_a_cheaper_plan_than_the_rows_allow(self) -> None:
        self.forge("poles.csv", ",1\n", ",0\n")
        self.assert_refused("does not meet the rows")

    def test_a_cut_off_proof(self) -> None:
        proof = self.folder / "made/proof.pbp"
        text = proof.read_text()
        for end in [text.index("end pseudo"), text.index("output NONE"), len(text) // 2, 0]:
            proof.write_text(text[:end])
            self.assert_refused("VeriPB")

    def test_a_proof_with_no_conclusion(self) -> None:
        self.forge("proof.pbp", "conclusion [^;]*;", "conclusion NONE;")
        self.assert_fools_plain_veripb()
        self.assert_refused("does not conclude")

    def test_a_proof_with_an_unchecked_rule(self) -> None:
        objective = (self.folder / "made/problem.opb").read_text().splitlines()[1][5:-1]
        self.forge("proof.pbp", r"(?<=;\n).*(?=output NONE)", f"a {objective}>= 6;\n")
        self.assert_fools_plain_veripb()
        self.assert_refused("VeriPB rejects")

    def test_a_missing_or_damaged_file(self) -> None:
        self.forge("meters.csv", r"\n1,", "\none,")
        self.assert_refused("'one' is not a whole number")
        (self.folder / "made/poles.csv").unlink()
        self.assert_refused("missing or damaged")


if __name__ == "__main__":
    unittest.main()
