"""For the mistakes that people make with arrays of birds, the form that works."""

import re

from vicsek_gui.model.user_rules.defining.errors import describe_error

_CHOICE = {"wish": "np.where((birds.count > 3)[:, None], -birds.wish, birds.wish)"}
_CHOICE["move"] = _CHOICE["wish"].replace("wish", "move")
_CHOICE_OF_NUMBERS = "np.where(birds.count > 3, 1, 0)"


def describe_with_advice(error: BaseException, sets: str, dimensions: int) -> str:
    """The error in words, with advice if there is any."""
    text, choice = describe_error(error), _CHOICE.get(sets, _CHOICE_OF_NUMBERS)
    if "truth value of an" in text:  # NumPy's own advice, a.any(), would treat all birds alike.
        return (
            "An array has a value for each bird, but if, and, or, not, min and max take only one. "
            f"Choose bird by bird: {choice}. Join conditions as (a > 1) & (b < 2), with | for or and ~ for "
            "not, and use np.minimum and np.maximum."
        )
    if re.search(r"'Neighbours' (object is not|has no len)", text):
        advice = (
            "Its arrays have a row for each pair, so a rule needs no loop. Add them up for each bird: "
            "birds.total(birds.neighbours.directions)."
        )
    elif re.search(r"'(BirdBlock|WholeFlock)' (object is not|has no len)", text):
        advice = f"Its arrays have a row for each bird, so a rule treats all at once, with no loop: {choice}."
    elif re.search("arrays can be converted to Python scalars", text):
        advice = "An array has a value for each bird: use np.sin for math.sin, and .astype(int) for int()."
    elif "read-only" in text:
        advice = "Work on a copy, such as birds.wish.copy()."
    elif "broadcast" in text or "boolean index did not match" in text:
        advice = _shape_advice(text, dimensions)
    else:
        return text
    return f"{text.rstrip('.')}. {advice}"


def _shape_advice(text: str, dimensions: int) -> str:
    shapes = [tuple(map(int, re.findall(r"\d+", each))) for each in re.findall(r"\((\d[\d, ]*)\)", text)]
    if dimensions == 3 and any(shape[-1] == 2 for shape in shapes):
        return "In space a vector has three parts: [1, 0, 0], or [1, 0, 0][: len(birds.box)] for both."
    if len({shape[0] for shape in shapes if shape != (dimensions,)}) == 1:
        return (
            "To meet a vector for each bird, a number for each bird needs [:, None]: "
            f"birds.count[:, None] * birds.wish, or {_CHOICE['wish']}."
        )
    return (
        "The rows differ. birds.total(values) turns a row for each pair into one for each bird, "
        "values[birds.neighbours.bird] does the reverse, and values[birds.ids] picks these birds from all."
    )
