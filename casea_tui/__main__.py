"""`python -m casea_tui` is the `casea` program."""

from casea_tui.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
