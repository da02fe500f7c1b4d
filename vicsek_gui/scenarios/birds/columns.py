"""Which column of a table holds what: as the user says, or else by the names that trackers give them."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral
from typing import Any

from vicsek_gui.storage.spreadsheets.layout import TableLayout

ROLES = (
    *("x", "y", "z", "heading", "heading_deg", "heading_rad"),
    *("vx", "vy", "vz", "frame", "id", "lon", "lat"),
)
GivenColumns = Mapping[str, Any]
"""By role: a column's name, its number from 1, a list with one for each bird, or None to leave it out."""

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
_ROLE_OF = {name: role for role, names in _NAMES.items() for name in names}
_FALLBACK_NAMES = {
    "lon": "lon long lng longitude locationlong",
    "lat": "lat latitude locationlat",
    "frame": "timestamp datetime seconds",
    "id": "persid personid pedid trajectory trajectoryid traj ind animal animalid individuallocalidentifier",
}
"""Names that count only where the table would else give no places or no headings."""
_ANGLE_UNIT = re.compile(r"(?:in )?(?:(?P<deg>deg(?:rees?)?|°)|(?P<rad>rad(?:ians?)?))")
_BARE_UNIT = r"deg(?:rees?)?|rad(?:ians?)?|[cmkμu]?m|px|pixels?|m?s|c?m[_/]?s"
_UNIT = re.compile(rf"(.+?)\s*(?:[(\[](.*)[)\]]|[\s_./-]+(?:in[\s_])?({_BARE_UNIT})|(°))")
_AXIS_OF_A_BIRD = re.compile(r"(?P<first>[xyz])\W*\d+|.*[\d\W](?P<last>[xyz])")
_MOST_LISTED = 30


@dataclass(frozen=True)
class Column:
    index: int
    title: str
    name: str
    """The title in lower case, without its unit and its spaces."""
    unit: str
    sample: tuple[str, ...]
    """Its first cells."""

    @property
    def angle_unit(self) -> str:
        """ "rad", "deg" or nothing."""
        match = _ANGLE_UNIT.fullmatch(self.unit)
        if self.unit and not match:
            raise ValueError(f"{self.title!r:.60} has a unit that is neither rad nor deg.")
        return str(match.lastgroup) if match else ""


@dataclass
class Roles:
    """The columns of each role. There are several where each bird has columns of its own."""

    columns: dict[str, list[Column]] = field(default_factory=dict)
    error: str = ""
    """Why these roles cannot be used; empty if they can."""
    warning: str = ""
    """Names the roles that are only guessed."""
    id_is_a_guess: bool = False

    def __contains__(self, role: str) -> bool:
        return role in self.columns

    @property
    def place(self) -> list[str]:
        return [role for role in ("x", "y", "lon", "lat", "z") if role in self]

    @property
    def birds_per_row(self) -> int:
        return len(self.columns[self.place[0]])

    def title(self, role: str) -> str:
        return self.columns[role][0].title if role in self else role


class UnclearTable(ValueError):
    """A table that cannot be read with its columns as they are understood. The user may say otherwise."""

    def __init__(self, table: TableLayout, cause: str) -> None:
        super().__init__(f"{table.path}: {cause} {columns_advice(table)}")
        self.table, self.cause = table, cause


def is_header(cells: list[str]) -> bool:
    """Whether it names x and y."""
    return {"x", "y"} <= {_ROLE_OF.get(_name(cell)) for cell in cells}


def columns_of(table: TableLayout) -> list[Column]:
    columns = []
    for index, title in enumerate(table.titles):
        name, unit = table.aliases.get(title) or _name(title), _name_and_unit(title)[1]
        for _, cells in table.unit_lines:
            unit = "".join(cells[index : index + 1]).strip("()[]-").lower() or unit
        sample = tuple("".join(row[index : index + 1]) for row in table.sample)
        columns.append(Column(index, title or f"column {index + 1}", name, unit, sample))
    return columns


def columns_from(text: str) -> dict[str, list[str]]:
    """Read `x=xBody,y=yBody,frame=2`. A role may be repeated, and a name may have a comma in it."""
    given: dict[str, list[str]] = {}
    for pair in re.split(r"[,;](?=\s*\w+\s*=)", text):
        role, equals, name = pair.partition("=")
        if not equals:
            raise ValueError(f"--columns takes role=column, such as x=xBody,y=yBody,id=1, not {pair!r:.80}.")
        given.setdefault(role.strip().lower(), []).append(name.strip())
    return given


def columns_advice(table: TableLayout) -> str:
    titles = [f"{number} {title[:40]}".strip() for number, title in enumerate(table.titles[:_MOST_LISTED], 1)]
    more = f" and {len(table.titles) - _MOST_LISTED:,} more" if len(table.titles) > _MOST_LISTED else ""
    return (
        f"Its columns are {', '.join(titles)}{more}. Say which is what with --columns x=NAME,y=NUMBER,… "
        "(in Python, columns={…}). z=none leaves z out."
    )


def roles_of(columns: Sequence[Column], given: GivenColumns) -> Roles:
    """The roles that the user gave, and the others by the names of the columns that are left."""
    explicit = _given(columns, given)
    taken = {column.index for chosen in explicit.values() for column in chosen}
    free = [column for column in columns if column.index not in taken]
    roles = Roles({role: chosen for role, chosen in explicit.items() if chosen})
    if "lon" in roles or "lat" in roles:
        explicit = {"x": [], "y": []} | explicit
    if "vx" in roles and "heading" not in explicit:  # It would come first.
        explicit["heading"] = []
    _add_known_names(roles, [column for column in free if _ROLE_OF.get(column.name, "") not in explicit])
    _add_guesses(roles, free, explicit)
    roles.error = roles.error or _first_error(roles)
    return roles


def _given(columns: Sequence[Column], given: GivenColumns) -> dict[str, list[Column]]:
    explicit = {}
    for role, names in given.items():
        if role not in ROLES:
            raise ValueError(f"A column cannot be {role!r:.40}. It can be {', '.join(ROLES)}.")
        found = [_named(columns, name) for name in (names if isinstance(names, list | tuple) else [names])]
        role, _, unit = role.partition("_")
        if chosen := [replace(column, unit=unit or column.unit) for column in found if column]:
            explicit[role] = chosen
        explicit.setdefault(role, [])
    indices = [column.index for chosen in explicit.values() for column in chosen]
    if twice := [index for index in indices if indices.count(index) > 1]:
        raise ValueError(f"{columns[twice[0]].title!r:.60} is given twice.")
    return explicit


def _named(columns: Sequence[Column], name: Any) -> Column | None:
    text = "" if name is None else str(name).strip()
    if not isinstance(name, Integral):
        plain = _name(text)
        matches = [c for c in columns if c.title == text] or [c for c in columns if plain and c.name == plain]
        if len({column.sample for column in matches}) > 1:
            raise ValueError(f"Several columns are called {text!r:.60}. Give the number of one.")
        if matches:
            return matches[0]
    if text.lower() in ("", "none"):
        return None
    if not (text.isdecimal() and 1 <= int(text) <= len(columns)):
        raise ValueError(f"There is no column {text!r:.60}.")
    return columns[int(text) - 1]


def _add_known_names(roles: Roles, free: list[Column]) -> None:
    for role, names in _NAMES.items():
        candidates = sorted((c for c in free if c.name in names), key=lambda c: names.index(c.name))
        if not candidates:
            continue
        roles.columns[role] = [best := candidates[0]]
        for other in candidates[1:]:
            # Tables often have both a frame and its time, or both a track's id and a detection's.
            harmless = other.sample == best.sample if other.name == best.name else role in ("frame", "id")
            if not harmless:
                roles.error = f"Both {best.title!r} and {other.title!r} could be {role}."
    if "vx" not in roles and "vy" in roles and roles.columns["vy"][0].name == "v":
        del roles.columns["vy"]  # Without u, it is the speed.


def _add_guesses(roles: Roles, free: list[Column], explicit: Mapping[str, object]) -> None:
    def add(role: str) -> bool:
        matches = [column for column in free if column.name in _FALLBACK_NAMES[role].split()]
        if wanted := bool(matches) and role not in roles and role not in explicit:
            roles.columns[role] = matches[:1]
        return wanted

    if "x" not in roles and "y" not in roles:
        if add("lon") | add("lat"):
            if "heading" not in explicit:
                roles.columns.pop("heading", None)  # A GPS gives a compass bearing.
        elif "x" not in explicit and (birds := _columns_of_each_bird(free)):
            pair, several = f"{birds['x'][0].title!r} and {birds['y'][0].title!r}", len(birds["x"]) > 1
            if not (several and "id" in roles):  # Else they are parts of one body.
                roles.columns |= {axis: columns for axis, columns in birds.items() if axis not in explicit}
                roles.warning = f"{pair} are taken for x and y."
                if several:
                    roles.warning = f"Each row is taken for a frame, and each pair like {pair} for a bird."
        add("frame")
    if "frame" in roles and "heading" not in roles and "vx" not in roles:
        roles.id_is_a_guess = len(roles.columns.get("x", ())) < 2 and add("id")


def _columns_of_each_bird(columns: list[Column]) -> dict[str, list[Column]]:
    """By axis, from titles like x1, y1, x2, y2 or gull_x, gull_y."""
    birds: dict[str, dict[str, Column]] = {}
    for column in columns:
        name = _name_and_unit(column.title)[0].replace("_", " ")
        if match := _AXIS_OF_A_BIRD.fullmatch(name):
            axis, bird = (match["first"], name[1:]) if match["first"] else (match["last"], name[:-1])
            birds.setdefault(bird, {})[axis] = column
    whole = [axes for axes in birds.values() if "x" in axes and "y" in axes]
    return {axis: [b[axis] for b in whole] for axis in "xyz" if whole and all(axis in b for b in whole)}


def _first_error(roles: Roles) -> str:
    if roles.place[:2] not in (["x", "y"], ["lon", "lat"]):
        return "It is not clear which columns are x and y."
    if "x" in roles and ("lon" in roles or "lat" in roles):
        return "Places are either x and y, or lon and lat."
    if ("vx" in roles) != ("vy" in roles) and "heading" not in roles:
        lone = roles.title("vx" if "vx" in roles else "vy")
        return f"There is a column {lone!r}, but not its partner. A velocity needs vx and vy."
    for axes in (("x", "y", "z"), ("vx", "vy", "vz")):
        titles = [column.title for axis in axes for column in roles.columns.get(axis, ())]
        units = {_name_and_unit(title)[1]: title for title in titles}
        if len(units.keys() - {""}) > 1:
            return f"The columns {' and '.join(map(repr, units.values()))} are in different units."
    for role, columns in roles.columns.items():
        if len(columns) != (needed := 1 if role == "frame" else roles.birds_per_row):
            return f"The number of columns for {role} must be {needed}, not {len(columns)}."
    return ""


def _name(title: str) -> str:
    return re.sub(r"[\s_.-]", "", _name_and_unit(title)[0])


def _name_and_unit(title: str) -> tuple[str, str]:
    text = unicodedata.normalize("NFKC", title).lower().strip("#%'\" ")
    match = _UNIT.fullmatch(text[:80])
    return (match[1], (match[2] or match[3] or match[4] or "").strip()) if match else (text, "")
