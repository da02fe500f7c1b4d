"""Say what went wrong in a user's code, at the user's own line."""

import dis
import signal
import threading
import traceback
from collections.abc import Iterable
from pathlib import PurePath
from types import FrameType

from vicsek_gui.model.user_rules.defining.source import Texts, is_user_file, text_of

SourceLine = tuple[str, int]
"""A file's name, and a line's number."""


class RuleError(ValueError):
    """A user's rule, or its file, has failed. The flock is as it was."""


class ControlFlow(BaseException):
    """The base of our own exceptions that pass through a user's code. `except Exception` misses them."""


class MissingRules(ValueError):
    def __init__(self, names: list[str]) -> None:
        self.names = names
        super().__init__(
            f"It needs the rule{'s' * (len(names) > 1)} {', '.join(names):.200}. Opening a file never runs "
            "code, so pass the rules yourself: --rules FILE.py, or rules=[…] in Python."
        )


def is_user_error(error: BaseException, rule_file: str) -> bool:
    """Whether the user's code caused an exception: all do but `ControlFlow` and a real Ctrl+C."""
    if not isinstance(error, KeyboardInterrupt) or threading.current_thread() is not threading.main_thread():
        return not isinstance(error, ControlFlow)
    # Signals reach only the main thread, and strike anywhere but at a raise statement outside their handler.
    place = error.__traceback__
    while place and place.tb_next:
        place = place.tb_next
    if not place or not first_user_line([(place.tb_frame, 0)], rule_file):
        return False
    code = place.tb_frame.f_code
    handlers = [getattr(signal.getsignal(number), "__code__", None) for number in signal.valid_signals()]
    return code.co_code[place.tb_lasti] == dis.opmap["RAISE_VARARGS"] and code not in handlers


def first_user_line(frames: Iterable[tuple[FrameType, int]], rule_file: str) -> SourceLine | None:
    """The first of these frames that is in the user's code."""
    lines = ((frame.f_code.co_filename, number) for frame, number in frames)
    return next((line for line in lines if is_user_file(line[0], rule_file)), None)


def line_of(error: BaseException, rule_file: str) -> SourceLine | None:
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        return error.filename, error.lineno
    return first_user_line(reversed(list(traceback.walk_tb(error.__traceback__))), rule_file)


def quote_line(line: SourceLine | None, texts: Texts) -> str:
    """A newline and then "file, line 3: code", to end a message with; empty for None."""
    if line is None:
        return ""
    filename, number = line
    code = "".join(text_of(filename, texts).split("\n")[number - 1 : number]).strip()
    name = PurePath(filename).name
    if "ipykernel" in filename or name.startswith("<ipython"):
        name = "Its cell"
    return f"\n{name}, line {number}" + (f": {code[:200]}" if code else "")


def describe_error(error: BaseException) -> str:
    text = error.msg if isinstance(error, SyntaxError) else str(error)
    return f"{type(error).__name__}: {text.strip()[:400]}".removesuffix(": ")
