"""Drives the real application as a user would, waiting for its workers."""

from contextlib import asynccontextmanager

from textual import events

from casea_tui import Session
from casea_tui.tui.app import CaseaApp

LINE = """NEWCASE;LINE
LOCATE;SOURCE;S1
LOCATE;HEATER;H1
LOCATE;SINK;K1
CN;S1.out;H1.in
CN;H1.out;K1.in
ED;S1;fluid=WATER;flow=100;temperature=60"""


class User:
    def __init__(self, pilot):
        self.pilot, self.app, self.session = pilot, pilot.app, pilot.app.session

    async def settle(self):
        for _ in range(2):  # what a command opens may start another
            await self.pilot.pause(0)
            await self.app.settled()
        await self.pilot.pause(0)

    async def press(self, *keys):
        for key in keys:
            self.app.post_message(events.Key(key, key if len(key) == 1 else None))
            await self.settle()

    async def type(self, text):
        """All at once, as fast as a terminal can send it."""
        for character in text:
            key = {"\n": "enter", "\t": "tab", " ": "space"}.get(character, character)
            self.app.post_message(events.Key(key, character))
        await self.settle()

    async def run(self, line):
        await self.type(line + "\n")

    async def click(self, text, times=1):
        """On the first place where the screen shows the text."""
        row, line = next((row, line) for row, line in enumerate(self.lines) if text in line)
        await self.pilot.click(offset=(line.index(text), row), times=times)
        await self.settle()

    @property
    def lines(self):
        return [strip.text for strip in self.app.screen._compositor.render_strips()]

    @property
    def sees(self):
        return "\n".join(self.lines)

    @property
    def log(self):
        return self.app.main.messages.text

    @property
    def prompt(self):
        return self.app.main.prompt.input.value

    @property
    def screen(self):
        return type(self.app.screen).__name__


@asynccontextmanager
async def using(folder, built="", size=(80, 24), commands=()):
    """The application, on a case that the commands in `built` have made."""
    session = Session(folder)
    session.run(built)
    app = CaseaApp(session, commands)
    app.animation_level = "none"
    async with app.run_test(size=size) as pilot:
        user = User(pilot)
        await user.settle()
        yield user
