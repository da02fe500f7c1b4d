"""How a flock is drawn. It never changes what the flock does."""

from dataclasses import dataclass

from vicsek_gui.model.specs import Spec

LOOK_SPECS = {
    "theme": Spec("Theme", "Dark or light.", kind="choice", choices=("dark", "light"), optional=True),
    "colour": Spec(
        "Colour",
        "What an arrow's colour shows.",
        kind="choice",
        choices=("heading", "heading_safe", "neighbours", "plain", "dusk"),
    ),
    "arrow_size": Spec(
        "Arrow size", "The size of the arrows.", limits=(0.25, 4), slider=(0.25, 4), scale="log"
    ),
    "trails": Spec(
        "Trails", "How many frames a trail lasts.", kind="integer", limits=(0, 100), slider=(0, 100)
    ),
}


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
    elevation, zoom = 0.35, 1.0

    def azimuth_at(self, step: int) -> float:
        return 0.52

    def __post_init__(self) -> None:
        for name, spec in LOOK_SPECS.items():
            object.__setattr__(self, name, spec.check(name, getattr(self, name)))
        if not isinstance(self.follow, bool):
            raise ValueError(f"follow must be true or false, not {self.follow!r:.80}.")
