"""A workaround for PySide6 in locales whose C library does not pair i with I, such as Turkish."""

import locale
import re
from contextlib import suppress


def use_ascii_case_rules() -> None:
    """Call it once the QApplication exists, since making that sets the locale.

    PySide6 finds the setter for `QTimer(interval=0)` with C's `toupper`, which there gives "setinterval".
    Only LC_CTYPE changes, and only in such a locale.
    """
    for name in ("C.UTF-8", "en_US.UTF-8", "C"):
        if re.match(b"i", b"I", re.IGNORECASE | re.LOCALE):  # This asks the C library.
            return
        with suppress(locale.Error):
            locale.setlocale(locale.LC_CTYPE, name)
