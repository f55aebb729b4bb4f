"""Runs CASE/A beside TESPy, pandapipes and SIMOC, and prints the ratios. It installs them in .venv-peers."""

import json
import os
import subprocess
import sys
import venv
from pathlib import Path

import our_side

from casea_tui.cli import version

HERE = Path(__file__).parent
PEERS = ["tespy>=0.11,<0.12", "pandapipes>=0.16,<0.17", "simoc_abm>=1.1,<1.2"]
TRIES = 3
# The work, our run, the peer's arguments, and by how much the answers may differ. The mesh's friction laws
# differ: pandapipes uses a turbulent one at any Reynolds number.
ROWS = [
    ("Water loop, one operating point", lambda: our_side.water_loop(5000), ["tespy", "40"], 0.005),
    ("32 x 32 mesh, one operating point", lambda: our_side.mesh(40), ["pandapipes", "10"], 0.01),
    ("cabin, one hour (cost only)", lambda: our_side.example("cabin", 168), ["simoc_abm", "168", "4h"], 0.0),
    (
        "station, one hour (cost only)",
        lambda: our_side.example("station", 720),
        ["simoc_abm", "720", "4hg"],
        0.0,
    ),
]


def peer_python() -> Path:
    folder = Path(os.environ.get("CASEA_PEERS", HERE.parent / ".venv-peers"))
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        print(f"Installing the peers in {folder}.", file=sys.stderr)
        venv.create(folder, with_pip=True)
    subprocess.run([python, "-m", "pip", "install", "-q", "--disable-pip-version-check", *PEERS], check=True)
    return python


def run_peer(python: Path, arguments: list[str]) -> dict:
    done = subprocess.run([python, HERE / "peer_side.py", *arguments], check=True, stdout=subprocess.PIPE)
    return json.loads(done.stdout.splitlines()[-1])


def main() -> int:
    python, agreed = peer_python(), True
    print(f"{version()}; the least processor time of {TRIES} tries")
    print(f"{'Work':36}{'Peer':20}{'Peer, ms':>10}{'Ours, ms':>10}{'Ratio':>8}  Answers differ by")
    for title, ours, arguments, allowed in ROWS:
        if sys.argv[1:] and not any(word in title for word in sys.argv[1:]):
            continue
        tries = [(ours(), run_peer(python, arguments)) for _ in range(TRIES)]
        seconds, answers = min(mine for mine, _ in tries)
        peer = min((theirs for _, theirs in tries), key=lambda theirs: theirs["seconds"])
        gaps = [abs(mine / theirs - 1) for mine, theirs in zip(answers, peer["answers"], strict=False)]
        agreed = agreed and all(gap <= allowed for gap in gaps)
        print(
            f"{title:36}{arguments[0] + ' ' + peer['version']:20}{1e3 * peer['seconds']:10.3f}"
            f"{1e3 * seconds:10.3f}{peer['seconds'] / seconds:8.1f}  {f'{max(gaps):.2%}' if gaps else ''}"
        )
    if not agreed:
        print("The answers do not agree, so the ratios mean nothing.")
    return 0 if agreed else 1


if __name__ == "__main__":
    sys.exit(main())
