"""Placement and routing of a scene, kept for as long as the scene does not change."""

from dataclasses import dataclass
from functools import lru_cache

from casea_tui.schematic.icons import Box
from casea_tui.schematic.placement import caption_room, note_rects, place
from casea_tui.schematic.routing import Route, route
from casea_tui.schematic.scene import Rect, Scene


@dataclass(frozen=True)
class Layout:
    """Where everything goes. It is shared through a cache: read it, never change it."""

    scene: Scene
    boxes: list[Box]
    routes: list[Route]


@lru_cache(maxsize=32)
def placed(scene: Scene) -> list[Box]:
    return place(scene)


@lru_cache(maxsize=32)
def lay_out(scene: Scene) -> Layout:
    boxes = placed(scene)
    walls = note_rects(scene) + [
        Rect(box.rect.x + caption.offset[0], box.rect.y + caption.offset[1], caption.room, 1)
        for box in boxes
        for caption in box.part.captions
        if caption.offset
    ]
    return Layout(scene, boxes, route(scene, boxes, walls, [caption_room(box) for box in boxes]))
