"""The schematic of the current subsystem. Whatever is done to it by key or mouse becomes a command."""

import asyncio
from collections.abc import Callable
from typing import ClassVar

from textual import events, work
from textual.binding import Binding, BindingType

from casea_tui.commands.schematic.positions import SchematicView
from casea_tui.commands.session import Session
from casea_tui.commands.solving.cursor import moment_in_view
from casea_tui.model.parts import PARAMETERS, owner_of
from casea_tui.schematic import Drawing, Thing
from casea_tui.schematic.assemblies import sheet_showing, stand_in
from casea_tui.schematic.from_case import scene_of
from casea_tui.schematic.layout import lay_out
from casea_tui.schematic.painter import paint
from casea_tui.schematic.scene import SIDES, STEPS, Point, Rect, Scene
from casea_tui.schematic.targets import nearest, next_towards, targets
from casea_tui.tui.common.base_screen import application_of
from casea_tui.tui.common.messages import RunCommand
from casea_tui.tui.common.prompt import CommandLine
from casea_tui.tui.schematic.canvas import SchematicCanvas
from casea_tui.tui.schematic.picker import Picker
from casea_tui.tui.schematic.status import DELETE, HINTS, MOVE, describe, detail, own_port

_SELECTABLE = ("component", "connection", "link", "label", "note", "tag")
_HEADINGS = {"right": SIDES["right"], "down": SIDES["bottom"], "left": SIDES["left"], "up": SIDES["top"]}
_DRAWN_AT_ONCE = 3  # with more components, the layout is worked out off the screen's thread
_LINGER = 0.3  # s that the last sheet may stand for the next; clearing it at once would flicker
_PICK_ACTIONS = ("step", "pan", "fit", "cycle", "accept", "back", "add")


def _is_only_rejoined(before: Drawing, after: Drawing) -> bool:
    """Whether the lines have changed, and no icon has moved."""
    old, new = ({box.part.name: box.rect[:2] for box in one.layout.boxes} for one in (before, after))
    return old == new and before.layout.scene.links != after.layout.scene.links


class SchematicPane(SchematicCanvas, can_focus=True):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(keys, action, show=False)
        for keys, action in [
            *((key, f"step({heading}, False)") for key, heading in _HEADINGS.items()),
            *((f"shift+{key}", f"step({heading}, True)") for key, heading in _HEADINGS.items()),
            *((f"ctrl+{key}", f"pan({heading})") for key, heading in _HEADINGS.items()),
            ("pageup", "pan(3)"),
            ("pagedown", "pan(1)"),
            ("home", "fit"),
            ("space", "cycle(1)"),
            ("tab", "tab(1)"),
            ("shift+tab", "tab(-1)"),
            ("enter", "accept"),
            ("escape", "back"),
            ("delete,backspace", "delete"),
            ("a", "add"),
            ("c", "run('CONECT')"),
            ("n", "run('NOTE')"),
            ("m", "move"),
            ("r", "on_component('ROTATE')"),
            ("d", "on_component('CLONE')"),
            ("e", "on_component('RENEQ')"),
            ("f", "flip"),
            ("l", "label"),
            ("v", "toggle_labels"),
            ("o", "toggle_overview"),
            ("equals_sign", "parameters"),
            ("circumflex_accent", "leave"),
            ("comma", "screen.time('step', -1)"),
            ("full_stop", "screen.time('step', 1)"),
            ("less_than_sign", "screen.time('event', -1)"),
            ("greater_than_sign", "screen.time('event', 1)"),
        ]
    ]

    def __init__(self, session: Session, prompt: CommandLine, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self.session = session
        self.selection: Thing | None = None
        self.picker: Picker | None = None
        self._places: dict[Thing, Point] = {}
        self._prompt = prompt
        self._picks_for_prompt = False  # the crosshairs took the keys from the prompt
        self._follows_drawing = True  # the view is kept centred until the user pans or places something
        self._last_picked: Point | None = None
        self._wanted: Scene | None = None
        self._sought: tuple[Thing, ...] = ()  # the first of them to be drawn is selected
        self._drawn = asyncio.Event()

    @property
    def selected(self) -> str | None:
        """The name of the selected component."""
        return self.selection.component if self.selection else None

    @property
    def show_labels(self) -> bool:
        return self.session.state(SchematicView).labels

    # Keeping up with the session

    def on_mount(self) -> None:
        self.refresh_from_session()

    def on_resize(self) -> None:
        if self._follows_drawing:
            self.fit()
        if self._to_reveal:
            before = self.origin
            self.reveal(self._to_reveal)
            self._follows_drawing &= self.origin == before

    def on_show(self) -> None:
        self.on_resize()  # it may come back at the size that it had

    def on_focus(self) -> None:
        self._update()

    def on_blur(self) -> None:
        self._update()

    def on_unmount(self) -> None:
        if self.picker:
            self.picker.finish(None)

    def redraw(self, labels: bool) -> None:
        self.session.state(SchematicView).labels = labels
        self._follows_drawing = True
        self.refresh_from_session()

    def refresh_from_session(self) -> None:
        session, case = self.session, self.session.case
        scene = self._wanted = scene_of(case, session.subsystem) if case else Scene("")
        self.placeholder = "LOCATE;type;name adds a component" if case else "NEWCASE;name starts a case"
        self.in_colour = session.flags["COLOR"]
        # Everything that the painter needs is read now: a later command may be changing the case by then.
        shown = {(c.path, c.unit) for part in scene.parts for c in part.captions if c.path}
        moment = moment_in_view(session) if case else None
        values = {label: moment.value_text(*label) for label in shown} if moment else {}
        settings = (session.flags["ASCII"], self.show_labels, frozenset(session.troubled), moment)

        def painted() -> Drawing:
            return paint(lay_out(scene), lambda path, unit: values[path, unit], *settings)

        if len(scene.parts) <= _DRAWN_AT_ONCE or (self.drawing and self.drawing.layout.scene == scene):
            self._show(painted())
        else:
            self._drawn.clear()
            self._paint_aside(scene, painted)

    @work(group="drawing", exclusive=True)
    async def _paint_aside(self, scene: Scene, painted: Callable[[], Drawing]) -> None:
        notice = self.set_timer(_LINGER, lambda: self._clear_for(scene))
        try:
            drawing = await asyncio.to_thread(painted)
        finally:
            notice.stop()
        if scene is self._wanted:
            self._show(drawing)

    def _clear_for(self, scene: Scene) -> None:
        """Another sheet's drawing must not stand under this one's name while it is laid out."""
        is_other = self.drawing is None or self.drawing.layout.scene.title != scene.title
        if scene is self._wanted and is_other and not self.picker:
            self.drawing, self.selection, self._places = None, None, {}
            self.placeholder = "Laying out the drawing"
            self._update()

    def _show(self, drawing: Drawing) -> None:
        before, known, self.drawing = self.drawing, self._places, drawing
        self._places = targets(drawing, _SELECTABLE)
        scene = drawing.layout.scene
        if before is None or before.layout.scene.title != scene.title:
            self._follows_drawing, self.selection, self._last_picked = True, None, None
            known = self._places
        added = [one for one in self._places if one not in known and one.kind in MOVE]
        if self.selection not in self._places:
            self.selection = None
        is_still = before is not None and _is_only_rejoined(before, drawing) and self.shows_all
        if (self._follows_drawing and not is_still) or not self.window.meets(drawing.bounds):
            self.fit()
        if len(added) == 1 and (rect := drawing.rect_of(added[0])):
            self.selection = added[0] if added[0].component else self.selection
            self.reveal(rect)
        self._drawn.set()
        if found := [thing for thing in self._sought if thing in self._places]:
            self._select(found[0])
            self._sought = ()
        self._update()

    def seek(self, name: str) -> None:
        """Selects a component when its subsystem is next drawn."""
        self._sought = (Thing("component", (name,)),)

    def _update(self) -> None:
        """Bring the highlight, the crosshairs and the status line up to date."""
        picker = self.picker
        self.asking, self.detail = picker is not None, ""
        if picker:
            self.highlight, self.outline, self.hint = picker.thing, picker.outline, picker.hint
            self.crosshairs = picker.point if picker.aimed else None
            where = "{};{}".format(*picker.point) if picker.aimed else ""
            where = self._describe(picker.thing) if picker.thing else where
            self.status = f"{picker.prompt}: {where}" if where else picker.prompt
        else:
            self.highlight, self.crosshairs, self.outline = self.selection, None, None
            self.status = self._describe(self.selection) if self.selection else ""
            if self.selection and self.session.case and application_of(self).may_read_case:
                self.detail = detail(self.session, self.selection)
            has_keys = self.screen.focused is self
            mode = "overview" if self.in_overview else self.selection.kind if self.selection else ""
            if mode == "component" and self._is_box(self.selected):
                mode = "box"
            elif not mode and self._is_box(self.session.subsystem):
                mode = "inside"
            self.hint = HINTS[mode] if has_keys else ""
        self.refresh()

    def _is_box(self, name: str | None) -> bool:
        return name is not None and self.session.case is not None and self.session.case.is_box(name)

    def _describe(self, thing: Thing) -> str:
        return describe(self.session, thing) if application_of(self).may_read_case else thing.words[0]

    # Picking for a command

    async def drawn(self) -> None:
        """Waits for a drawing that is being laid out."""
        if self._wanted is not None:
            await self._drawn.wait()

    async def pick(self, kind: str, prompt: str) -> list[str] | None:
        """The words for what the user picks with the crosshairs; None if they back out."""
        self.in_overview = False
        self.refresh_from_session()
        await self._drawn.wait()
        assert self.drawing is not None
        start = self._last_picked or self._places.get(self.selection or Thing("", ())) or self.window.centre
        picker = Picker(kind, prompt, self.drawing, start, self.session.state(SchematicView).carried)
        if not picker.is_free and not picker.places:
            self.notify(f"There is no {kind} to pick in this subsystem.", severity="warning")
            return None
        if kind == "port":
            picker.rest_on_open_port(start, self._last_picked)
        elif self.selection in picker.places and self.selection:
            picker.rest_on(self.selection)
        focused, self.picker = self.screen.focused, picker
        self._picks_for_prompt = self._prompt.has_cursor
        self.screen.set_focus(self)
        self._follow_crosshairs()
        try:
            words = await picker.answer
        finally:
            self.picker = None
            self.release_mouse()
            if self.is_attached:
                self._update()
                if focused:
                    self.screen.set_focus(focused)
        self._last_picked = picker.point if words and kind == "port" and not self._last_picked else None
        if words and (picker.is_free or kind == "port"):
            self._follows_drawing = False
        return words

    def _follow_crosshairs(self) -> None:
        if self.picker and self.picker.aimed:
            self.reveal(Rect(*self.picker.point, 1, 1).grown(*((0, 0) if self.picker.is_free else (6, 2))))
        self._update()

    # Keys

    def on_key(self, event: events.Key) -> None:
        """A command typed here goes to the prompt. In place of aiming, it leaves the place to the layout."""
        if self.screen.focused is not self:
            is_for_prompt = self._prompt.has_cursor  # the rest of a burst of keys
        elif self.picker is None:
            is_for_prompt = (event.character or "").isalpha() and event.key not in self.screen.active_bindings
        elif is_for_prompt := self._picks_for_prompt and not self.picker.aimed and event.is_printable:
            self.picker.finish([])
        if is_for_prompt:
            event.stop()
            event.prevent_default()
            self._prompt.take(event)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "tab":
            return self.picker is not None
        if action == "back":
            return bool(self.picker or self.selection or self.in_overview)
        return self.picker is None or action in _PICK_ACTIONS

    def _select(self, thing: Thing | None) -> None:
        self.selection = thing
        if thing and self.drawing:
            before = self.origin
            rect = self.drawing.rect_of(thing) or Rect(*self._places[thing], 1, 1).grown(4, 1)
            self.reveal(rect._replace(height=rect.height + 1))  # clear of the line of detail
            self._follows_drawing &= self.origin == before
        self._update()

    def action_step(self, heading: int, far: bool) -> None:
        if self.picker:
            self.picker.step(heading, far)
            self._follow_crosshairs()
        elif self.selection is None:
            components = {thing: at for thing, at in self._places.items() if thing.component}
            self._select(nearest(components or self._places, self.origin))
        else:
            far |= self.in_overview  # with shift too, lines and text are passed over
            places = {thing: at for thing, at in self._places.items() if thing.component or not far}
            self._select(next_towards(places, self._places[self.selection], heading) or self.selection)

    def action_cycle(self, by: int) -> None:
        if self.picker:
            self.picker.cycle(by)
            self._follow_crosshairs()
        elif things := list(self._places):
            self._select(things[(things.index(self.selection) + by) % len(things) if self.selection else 0])

    action_tab = action_cycle

    def action_pan(self, heading: int) -> None:
        self._pan(STEPS[heading][0] * (self.window.width // 3), STEPS[heading][1] * (self.window.height // 2))

    def _pan(self, across: int, down: int) -> None:
        if not self.in_overview:
            self._follows_drawing = False
            self.pan(across, down)

    def action_fit(self) -> None:
        self._follows_drawing = True
        self.fit()

    def action_accept(self) -> None:
        if self.picker:
            self.picker.accept()
            self._update()
        elif self.in_overview:
            self.action_toggle_overview()
        elif self.selection and self.selection.kind == "tag":
            self._follow(*self.selection.words)
        elif self._is_box(self.selected):
            self.action_run(f"SS;{self.selected}")
        elif self.selection and self.selection.kind in ("component", "link", "label"):
            self.action_run(f"ED;{self.selected or owner_of(self.selection.words[0])}")

    def _follow(self, near: str, far: str) -> None:
        """Goes to the tag at the other end, so that Enter leads back; or to the component, if it has none."""
        case = self.session.require_case()
        if application_of(self).may_read_case and (owner := case.owner_of(far)) in case.components:
            sheet = sheet_showing(case, owner, self.session.subsystem)
            self._sought = (Thing("tag", (far, near)), Thing("component", (stand_in(case, sheet, owner),)))
            self.action_run(f"SS;{sheet}")

    def action_parameters(self) -> None:
        box = next(filter(self._is_box, (self.selected, self.session.subsystem)), PARAMETERS)
        self.action_run(f"ED;{box}")

    def action_leave(self) -> None:
        if self._is_box(name := self.session.subsystem):
            self.seek(name)
            self.action_run(f"SS;{self.session.require_case().subsystems[name].parent}")

    def action_back(self) -> None:
        if self.picker:
            self.picker.finish(None)
        elif self.in_overview:
            self.action_toggle_overview()
        else:
            self._select(None)

    def action_run(self, line: str) -> None:
        self._last_picked = None
        self.post_message(RunCommand(line))

    def action_add(self) -> None:
        if self.picker is None:
            self.action_run("LOCATE")
        elif self.picker.kind == "point":
            self.picker.finish([])

    def action_on_component(self, command: str) -> None:
        self.action_run(f"{command};{self.selected}" if self.selected else command)

    def action_move(self) -> None:
        thing = self.selection
        self.action_run(f"{MOVE[thing.kind]};{thing.words[0]}" if thing and thing.kind in MOVE else "MOVE")

    def action_delete(self) -> None:
        if (thing := self.selection) and thing.kind in DELETE:
            self.action_run(";".join([DELETE[thing.kind], *thing.words]))

    def action_flip(self) -> None:
        boxes = self.drawing.layout.boxes if self.drawing else []
        if box := next((box for box in boxes if box.part.name == self.selected), None):
            # An icon that the layout flipped is flipped back by fixing it at 0.
            self.action_run(f"ROTATE;{box.part.name};{'0' if box.reversed else 'MIRROR'}")

    def action_label(self) -> None:
        if self.selection and self.selection.kind == "connection" and application_of(self).may_read_case:
            self.action_run(f"LABEL;{own_port(self.session, self.selection) or self.selection.words[0]}")
        else:
            self.action_on_component("LABEL")

    def action_toggle_overview(self) -> None:
        self.in_overview = not self.in_overview
        self._select(self.selection)

    def action_toggle_labels(self) -> None:
        self.action_run("RD" if self.show_labels else "RD+")
