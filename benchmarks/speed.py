"""The cost of a simulated hour of the examples, compiled and uncompiled. Run it on an installed wheel."""

import subprocess
import sys
from importlib.machinery import SOURCE_SUFFIXES, FileFinder, SourceFileLoader
from importlib.util import find_spec
from pathlib import Path

HOURS = {"cabin": 168, "station": 48}
TRIES = 3


def ignore_compiled_modules() -> None:
    """The wheel has each module's source beside its compiled form."""
    roots = [Path(find_spec(package).origin).parent for package in ("casea_tui", "casea_components")]
    for root in roots:
        for folder in root.glob("**"):
            sys.path_importer_cache[str(folder)] = FileFinder(
                str(folder), (SourceFileLoader, SOURCE_SUFFIXES)
            )


def measure(name: str, how: str) -> None:
    if how == "uncompiled":
        ignore_compiled_modules()
    import our_side

    from casea_tui.engine import march

    if march.__file__.endswith(".py") != (how == "uncompiled"):
        sys.exit("The solver is not compiled here; install the package with `pip install .` first.")
    print(min(our_side.example(name, HOURS[name])[0] for _ in range(TRIES if how == "compiled" else 1)))


def main() -> None:
    print(f"{'Example':10}{'Hours':>6}{'Compiled, ms/h':>16}{'Uncompiled, ms/h':>18}{'Ratio':>8}")
    for name in sys.argv[1:] or HOURS:
        seconds = []
        for how in ("compiled", "uncompiled"):
            done = subprocess.run([sys.executable, __file__, "--one", name, how], stdout=subprocess.PIPE)
            if done.returncode:
                sys.exit(done.returncode)
            seconds.append(float(done.stdout))
        fast, slow = seconds
        print(f"{name:10}{HOURS[name]:6}{1e3 * fast:16.3f}{1e3 * slow:18.2f}{slow / fast:8.1f}")


if __name__ == "__main__":
    measure(*sys.argv[2:]) if sys.argv[1:2] == ["--one"] else main()
