"""The equations of one bird's step, in the window and in a web page."""

import re

from vicsek_gui.model.parameters import Parameters, built_in
from vicsek_gui.model.step import further_rules_steer

_ANGULAR, _VECTORIAL = "θ′ = arg *D* + η ξ", "θ′ = arg(*D* + η n *e*_ξ)"
_XI = "ξ at random in [−π, π]"
_NOISE = {
    "angular": (_ANGULAR, _XI),
    "gaussian": ("θ′ = arg *D* + ξ", "ξ normal, with σ = η π/√3"),
    "vectorial": (_VECTORIAL, _XI),
    "hybrid": (f"{_VECTORIAL}  if α < β", f"{_ANGULAR}  otherwise"),
}
_TURNED, _BLURRED = "*u*′ = unit(*D*), turned by ξ", "*u*′ = unit(*D* + η n *ξ*)"
_NOISE_IN_SPACE = {
    "angular": (_TURNED, "within the solid angle 4π η"),
    "gaussian": (_TURNED, "ξ normal across *D*, with σ = √η"),
    "vectorial": (_BLURRED, "*ξ* at random on the sphere"),
    "hybrid": (f"{_BLURRED}  if α < β", "else unit(*D*), turned by ξ"),
}


def equations(p: Parameters) -> list[str]:
    weight = "w_j " if p.weighting != "equal" else ""
    total = f"∑_j {weight}{'(cos θ_j, sin θ_j)' if p.dimensions == 2 else '*u*_j'}"
    noise: tuple[str, ...] = (_NOISE if p.dimensions == 2 else _NOISE_IN_SPACE)[p.noise_type]
    lines = [f"*A* = {total}" if p.averaging == "circular" else f"arg *A* = ∑_j {weight}θ_j / n"]
    if built_in(p).delay:
        lines = ["*A* = *u* + *S*(t − τ)", f"*S* = {total}, j ≠ i"]
    if built_in(p).inertia:
        result = "θ′ = arg" if p.dimensions == 2 else "*u*′ = unit"
        wanted = (line.replace("θ′", "arg *w*").replace("*u*′", "*w*") for line in noise)
        noise = (*wanted, f"{result}((1 − m) *w* + m *c*)")
    if p.attraction or further_rules_steer(p):
        pull = " + G |*A*| *ĉ*" if p.attraction else ""
        return [*lines, f"*D* = *A*{pull}{' + …' if further_rules_steer(p) else ''}", *noise]
    return [*lines, *(line.replace("*D*", "*A*") for line in noise)]


def as_html(equation: str) -> str:
    """*Stars* mark a vector, _ a subscript, and every other lone letter is a variable."""

    def markup(match: re.Match[str]) -> str:
        vector, subscript, letter = match.groups()
        if vector:
            return f"<b>{vector}</b>"
        return f"<sub><i>{subscript}</i></sub>" if subscript else f"<i>{letter}</i>"

    escaped = equation.replace("<", "≺")
    return re.sub(r"\*(\w)\*|_(\w)|(?<![a-z])([a-zG]|[α-οσ])(?![a-z])", markup, escaped).replace("≺", "&lt;")
