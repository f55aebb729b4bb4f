"""The one processor instruction that the solver needs and Python lacks. `setup.py` compiles it in."""

from mypy_extensions import i64


def prefetch(address: i64) -> bool:
    """Has the memory at an address brought to the cache, without waiting. False where that is not built."""
    return False
