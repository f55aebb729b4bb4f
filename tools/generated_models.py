"""Solves many generated models, counts how they end, and saves each that fails, cut down, as a command file.

python tools/generated_models.py [--count 2000] [--first 0] [--save FOLDER]

Run it on a compiled install. The status is 1 if under 99 % of the possible models solve.
"""

import argparse
import sys
from collections import defaultdict
from pathlib import Path
from random import Random
from time import process_time

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from support.designs import Design, simpler
from support.generated import generate
from support.verdicts import FAILED, INVALID, REFUSED, SOLVED, Verdict, judge

LEAST_SHARE = 0.99


def shrunk(design: Design, verdict: Verdict, seconds: float, patience: float) -> tuple[Design, Verdict]:
    """The least model found within `patience` seconds that fails in the same way."""
    deadline = process_time() + patience
    tried = 0
    while process_time() < deadline:
        candidates = list(simpler(design))
        for _ in candidates:
            candidate = candidates[tried % len(candidates)]
            found = judge(candidate.text(), seconds)
            if (found.outcome, found.kind) == (verdict.outcome, verdict.kind):
                design, verdict = candidate, found
                break
            tried += 1
            if process_time() > deadline:
                break
        else:
            break
    return design, verdict


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--count", type=int, default=2000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--seconds", type=float, default=10.0, help="a run that takes longer has failed")
    parser.add_argument(
        "--patience", type=float, default=10.0, help="seconds to spend cutting down a failure"
    )
    parser.add_argument("--save", type=Path, default=Path("build/failed-models"), help="where failures go")
    options = parser.parse_args()
    seeds: dict[str, dict[str, list[int]]] = {
        one: defaultdict(list) for one in (SOLVED, REFUSED, INVALID, FAILED)
    }
    for seed in range(options.first, options.first + options.count):
        design = generate(Random(seed))
        verdict = judge(design.text(), options.seconds)
        seeds[verdict.outcome][verdict.kind].append(seed)
        if verdict.outcome == FAILED:
            design, verdict = shrunk(design, verdict, options.seconds, options.patience)
            options.save.mkdir(parents=True, exist_ok=True)
            note = " ".join(verdict.message.split())
            (options.save / f"{seed}.cas").write_text(f"! {note}\n{design.text()}SOLVE\n", encoding="utf-8")
    counts = {outcome: sum(map(len, kinds.values())) for outcome, kinds in seeds.items()}
    for outcome, kinds in seeds.items():
        print(f"{counts[outcome]:5} {outcome}")
        for kind, found in sorted(kinds.items(), key=lambda item: -len(item[1])):
            if kind:
                print(f"{len(found):11} {kind} (seeds {' '.join(map(str, found[:8]))})")
    share = counts[SOLVED] / max(counts[SOLVED] + counts[FAILED], 1)
    print(f"{share:.2%} of the possible models solve.")
    return 0 if share >= LEAST_SHARE else 1


if __name__ == "__main__":
    sys.exit(main())
