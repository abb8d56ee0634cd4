"""Answer keys for a whole class, against running a script once for each student.

    python benchmarks/classes.py BASELINE.py [--students 200] [--growth 100 1000]

BASELINE.py takes the name of a Word file to write. It is timed in the same run, before and after, and its best time
counts. The exit status is 1 where a target is missed.
"""

from __future__ import annotations

import argparse
import sys
import tempfile
from pathlib import Path

import yaml
from measure import REPORTGEN, ROOT, Measured, measure

BASELINE_RUNS = 3  # on either side
TARGETS = {"own starts": 8, "names only": 25}
MEGABYTES = 500
GROWTH = 1.25  # the most that a student may cost in the large class, relative to the small one


def keys(students: int, case: str) -> Measured:
    config = yaml.safe_load((ROOT / "configs" / "task8.yaml").read_text("utf-8"))
    if case == "own starts":
        for part in config["assignments"][0]["parts"]:
            part["starts"] = {"random": 7, "within": [-10, 10]}
    with tempfile.TemporaryDirectory() as name:
        path, roster, out = (Path(name, each) for each in ("task8.yaml", "roster.csv", "keys"))
        path.write_text(yaml.safe_dump(config, allow_unicode=True), encoding="utf-8")
        rows = "".join(f"{number:08},見本 {number}\n" for number in range(students))
        roster.write_text("学籍番号,氏名\n" + rows, encoding="utf-8")
        measured = measure(*REPORTGEN, "run", path, "--roster", roster, "--mode", "key", "--out", out)
        if len(list(out.glob("*.docx"))) != students:
            raise SystemExit(f"{case}: not every key was written")
    print(f"{students:5} keys, {case:11} {measured}", flush=True)
    return measured


def baseline(script: Path) -> list[Measured]:
    with tempfile.TemporaryDirectory() as name:
        return [measure(sys.executable, script, Path(name, "out.docx")) for _ in range(BASELINE_RUNS)]


def verdict(text: str, met: bool) -> bool:
    print(f"{'met   ' if met else 'MISSED'} {text}")
    return met


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("baseline", type=Path)
    parser.add_argument("--students", type=int, default=200)
    parser.add_argument("--growth", type=int, nargs="*", default=[100, 1000], help="sizes of class; none to skip")
    options = parser.parse_args()

    by_hand = baseline(options.baseline)
    classes = {case: keys(options.students, case) for case in TARGETS}
    best = min(by_hand + baseline(options.baseline), key=lambda each: each.seconds)
    print(f"{'baseline, one student':23} {best}")
    grown = {size: keys(size, "own starts") for size in sorted(options.growth)}

    met = []
    for case, measured in classes.items():
        ratio = options.students * best.seconds / measured.seconds
        cpu = options.students * best.cpu_seconds / measured.cpu_seconds
        text = f"{case}: {ratio:.1f} times faster (target {TARGETS[case]}); {cpu:.1f} times less CPU"
        met.append(verdict(text, ratio >= TARGETS[case]))
    if len(grown) > 1:
        first, *_, last = (measured.seconds / size for size, measured in grown.items())
        text = f"a student takes {first:.3f} s in the smallest class and {last:.3f} s in the largest"
        met.append(verdict(text, last <= GROWTH * first))
    largest = max(each.megabytes for each in (*classes.values(), *grown.values()))
    met.append(verdict(f"the largest process took {largest:.0f} MB (target {MEGABYTES})", largest < MEGABYTES))
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
