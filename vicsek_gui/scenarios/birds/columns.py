"""Which column of a table holds what, under the names that people and tracking programs give them."""

import re
import unicodedata
from dataclasses import dataclass

_PLACE = "{0} pos{0} {0}pos position{0} {0}position coord{0} {0}coord {0}coordinate centroid{0} r{0}"
_VELOCITY = "{1} v{0} vel{0} {0}vel velocity{0} {0}velocity u{0} d{0} h{0} dir{0} direction{0} heading{0}"
_SPELLINGS = {
    **{axis: _PLACE.format(axis) for axis in "xyz"},
    **{f"v{axis}": _VELOCITY.format(axis, short) for axis, short in ("xu", "yv", "zw")},
    "heading": "heading headings headingangle theta θ angle direction orientation phi φ",
    "frame": "frame frames frameno framenumber frameid frameindex step timestep time t",
    "id": "trackid track particle particleid bird birdid individual agent agentid id",
}
_NAMES = {role: spellings.split() for role, spellings in _SPELLINGS.items()}
_ROLES = {name: role for role, names in _NAMES.items() for name in names}
_ANGLE_UNITS = {
    "deg": "deg",
    "degree": "deg",
    "degrees": "deg",
    "°": "deg",
    "rad": "rad",
    "radian": "rad",
    "radians": "rad",
}
_BARE_UNIT = r"deg(?:rees?)?|rad(?:ians?)?|[cmkμu]?m|px|pixels?|m?s|c?m[_/]?s"
_UNIT = re.compile(rf"(.+?)\s*(?:[(\[](.*)[)\]]|[\s_./-]+(?:in[\s_])?({_BARE_UNIT})|(°))")


@dataclass(frozen=True)
class Column:
    index: int
    title: str
    name: str
    unit: str

    @property
    def angle_unit(self) -> str:
        """ "rad", "deg" or nothing."""
        if self.unit and self.unit.removeprefix("in ") not in _ANGLE_UNITS:
            raise ValueError(f"{self.title!r:.60} has a unit that is neither rad nor deg.")
        return _ANGLE_UNITS.get(self.unit.removeprefix("in "), "")


def is_header(cells: list[str]) -> bool:
    return {"x", "y"} <= {_ROLES.get(_column(0, cell).name) for cell in cells}


def columns_of(header: list[str]) -> dict[str, Column]:
    """By role: x, y, z, vx, vy, vz, heading, frame and id. ValueError where two could be meant."""
    claims: dict[str, list[Column]] = {}
    for index, title in enumerate(header):
        if role := _ROLES.get((column := _column(index, title)).name):
            claims.setdefault(role, []).append(column)
    for role, rivals in claims.items():
        rivals.sort(key=_rank)
        # Tables often have both a frame and its time, or both a track's id and a detection's.
        if len(rivals) > 1 and (role not in ("frame", "id") or rivals[0].name == rivals[1].name):
            raise ValueError(f"Both {rivals[0].title!r} and {rivals[1].title!r} could be {role}. Rename one.")
    columns = {role: rivals[0] for role, rivals in claims.items()}
    if "vx" not in columns and "vy" in columns and columns["vy"].name == "v":
        del columns["vy"]  # Without u, it is the speed.
    if ("vx" in columns) != ("vy" in columns) and "heading" not in columns:
        lone = columns.get("vx") or columns["vy"]
        raise ValueError(
            f"There is a column {lone.title!r}, but not its partner. A velocity needs vx and vy."
        )
    for axes in (("x", "y", "z"), ("vx", "vy", "vz")):
        units = {columns[axis].unit: columns[axis].title for axis in axes if axis in columns}
        if len(units.keys() - {""}) > 1:
            raise ValueError(f"The columns {' and '.join(map(repr, units.values()))} are in different units.")
    return columns


def _rank(column: Column) -> int:
    return _NAMES[_ROLES[column.name]].index(column.name)


def _column(index: int, title: str) -> Column:
    text = unicodedata.normalize("NFKC", title).lower().strip("#%'\" ")
    match = _UNIT.fullmatch(text[:80])
    name, unit = (match[1], match[2] or match[3] or match[4] or "") if match else (text, "")
    return Column(index, title, re.sub(r"[\s_.-]", "", name), unit.strip())
