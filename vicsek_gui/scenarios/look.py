"""How a flock is drawn. It never changes what the flock does."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any

from vicsek_gui.model.validation.spec import Spec

LOOK_SPECS = {
    "theme": Spec("Theme", "Dark or light.", kind="choice", choices=("dark", "light"), optional=True),
    "colour": Spec(
        "Colour",
        "What an arrow's colour shows. memory:NAME is a memory of your own rules.",
        kind="choice",
        choices=("heading", "heading_safe", "neighbours", "cluster", "plain", "dusk"),
    ),
    "arrow_size": Spec(
        "Arrow size", "The size of the arrows.", limits=(0.25, 4), slider=(0.25, 4), scale="log"
    ),
    "trails": Spec(
        "Trails", "How many frames a trail lasts.", kind="integer", limits=(0, 100), slider=(0, 100)
    ),
}
CAMERA_SPECS = {
    "azimuth": Spec("Azimuth", "From which side space is seen.", kind="angle", limits=(-math.tau, math.tau)),
    "elevation": Spec("Elevation", "From how far above.", kind="angle", limits=(-math.pi / 2, math.pi / 2)),
    "zoom": Spec("Zoom", "How close the camera is. At 1 the box just fits.", limits=(0.1, 10_000)),
    "bird": Spec(
        "Bird", "The bird that the camera stays on.", kind="integer", limits=(0, 2**32), optional=True
    ),
}
"""The camera, with `centre`. It has no sliders: the mouse moves it."""
MEMORY_COLOUR = "memory:"
"""Before the name of a user's memory, it makes a further choice of colour."""
COORDINATE = Spec("", "", limits=(-1e9, 1e9))
LOOK_FLAGS = ("follow", "circling")
_STEPS_A_CIRCLE = 3600
_MOST_ZOOM_BY_HAND = 100


def memory_shown(colour: object) -> str:
    """The name of the memory that a colour shows; empty for any other colour."""
    name = (
        colour[len(MEMORY_COLOUR) :] if isinstance(colour, str) and colour.startswith(MEMORY_COLOUR) else ""
    )
    return name if name.isidentifier() else ""


@dataclass(frozen=True)
class Look:
    """Immutable; a bad value raises ValueError."""

    theme: str | None = None
    """None keeps the user's own theme, and is dark where there is no user."""
    colour: str = "heading"
    arrow_size: float = 1.0
    trails: int = 0
    follow: bool = False
    """Whether the camera moves with the flock."""
    azimuth: float = math.radians(30)
    """At step 0. It counts anticlockwise, as seen from above, from looking along y."""
    elevation: float = math.radians(20)
    zoom: float = 1.0
    circling: bool = False
    """Whether the camera in space goes slowly round. It goes by the step, so a video repeats it."""
    centre: tuple[float, ...] = ()
    """The point (x, y) or (x, y, z) in the middle of the picture; empty for the box's or flock's middle."""
    bird: int | None = None
    """The id of a bird to keep in the middle. While that bird exists, it overrides `centre`."""

    def __post_init__(self) -> None:
        for name, spec in (LOOK_SPECS | CAMERA_SPECS).items():
            if not (name == "colour" and memory_shown(self.colour)):
                object.__setattr__(self, name, spec.check(name, getattr(self, name)))
        if not isinstance(self.centre, list | tuple) or len(self.centre) not in (0, 2, 3):
            raise ValueError(f"centre must be a point [x, y] or [x, y, z], not {self.centre!r:.80}.")
        object.__setattr__(self, "centre", tuple(COORDINATE.check("centre", each) for each in self.centre))
        for name in LOOK_FLAGS:
            if not isinstance(getattr(self, name), bool):
                raise ValueError(f"{name} must be true or false, not {getattr(self, name)!r:.80}.")

    def azimuth_at(self, step: float) -> float:
        return self.azimuth + self.circling * math.tau * (step % _STEPS_A_CIRCLE) / _STEPS_A_CIRCLE

    def turned(self, right: float, down: float) -> "Look":
        """After the near side of the box is dragged by these angles."""
        elevation = min(max(self.elevation + down, -math.pi / 2), math.pi / 2)
        return replace(self, azimuth=math.remainder(self.azimuth - right, math.tau), elevation=elevation)

    def zoomed(self, factor: float) -> "Look":
        low, high = CAMERA_SPECS["zoom"].limits[0], max(_MOST_ZOOM_BY_HAND, self.zoom)
        return replace(self, zoom=min(max(self.zoom * factor, low), high))

    def with_circling(self, circling: bool, step: int) -> "Look":
        """Start or stop circling from where the camera is at this step."""
        look = replace(self, circling=circling)
        return look.turned(look.azimuth_at(step) - self.azimuth_at(step), 0)

    def saved(self) -> dict[str, Any]:
        """What a file keeps. It leaves out a camera that was never moved."""
        unmoved = {
            name
            for name in (*CAMERA_SPECS, "circling", "centre")
            if getattr(self, name) == getattr(Look, name)
        }
        return {name: value for name, value in asdict(self).items() if name not in unmoved}
