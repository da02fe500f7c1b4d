"""Swimmers that fly in circles when alone: Liebchen and Levis, PRL 119, 058002 (2017)."""

import numpy as np

from vicsek_gui import rule


@rule(omega=(-0.5, 0.5))
def circle_swimmers(birds, omega=0.1):
    """The wish is turned anticlockwise by omega radians at each step."""
    cos, sin = np.round([np.cos(omega), np.sin(omega)], 9)  # Their last digit differs between machines.
    x, y, wish = birds.wish[:, 0], birds.wish[:, 1], birds.wish.copy()
    wish[:, 0], wish[:, 1] = cos * x - sin * y, sin * x + cos * y
    return wish
