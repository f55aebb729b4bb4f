"""Notices that the terminal has gone. Textual would go on reading nothing from it, as fast as it could."""

import asyncio
import errno
import io
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

LOOK_INTERVAL = 0.25  # seconds
HUNG_UP = 129  # the exit status, as a shell gives it for SIGHUP


class _Screen(io.FileIO):
    """A write that failed would end Textual's writing thread, and the application would then wait on it."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno not in (errno.EIO, errno.ENXIO):
                raise
            return len(data)


async def _watch(action: Callable[[], None]) -> None:
    """No signal need come, as under a wrapper that ignores it. But the terminal stops answering as one."""
    if os.isatty(0):
        while os.isatty(0):
            await asyncio.sleep(LOOK_INTERVAL)
        action()


@contextmanager
def lasting_screen() -> Iterator[None]:
    """Textual draws on the first standard error."""
    first: Any = sys.__stderr__
    if sys.platform == "win32" or first is None:
        yield
        return
    raw = _Screen(first.fileno(), "w", closefd=False)
    vars(sys)["__stderr__"] = io.TextIOWrapper(io.BufferedWriter(raw), first.encoding, first.errors)
    try:
        yield
    finally:
        vars(sys)["__stderr__"] = first


@contextmanager
def on_hang_up(action: Callable[[], None]) -> Iterator[None]:
    """Within the running loop. SIGHUP would otherwise end the program before it had kept anything."""
    loop = asyncio.get_running_loop()
    takes_signals = sys.platform != "win32" and threading.current_thread() is threading.main_thread()
    if takes_signals:
        loop.add_signal_handler(signal.SIGHUP, action)
    watch = loop.create_task(_watch(action))
    try:
        yield
    finally:
        watch.cancel()
        if takes_signals:  # a second one often follows, while a cancelled run is still writing its files
            loop.add_signal_handler(signal.SIGHUP, lambda: None)
