"""A few who know the way lead the rest: Couzin, Krause, Franks and Levin, Nature 433, 513 (2005)."""

from vicsek_gui import rule


@rule(informed=(0, 1), bias=(0, 2))
def informed_leaders(birds, informed=0.05, bias=0.5):
    """A share of the birds is informed, and adds a pull toward the east."""
    wish = birds.wish.copy()
    wish[:, 0] += bias * birds.count * is_informed(birds)
    return wish


@rule(sets="group")
def colour_leaders(birds):
    return is_informed(birds)


def is_informed(birds):
    return birds.ids < birds.parameters.informed * birds.parameters.n
