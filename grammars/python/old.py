import math as m
from zoo import Keeper

LIMIT = 10


class Cage(Keeper):
    """Holds animals.

    It is never full.
    """

    def __init__(self, size, *names):
        self.size = size  # in m²
        self.names = [n.title() for n in names if n]

    @property
    def room(self):
        return self.size / max(len(self.names), 1)


def report(cages, unit="m²"):
    total = 0
    for cage in cages:
        if cage.room < LIMIT:
            warn(f"{cage.names!r} have {cage.room:>4} {unit}")
        total += m.ceil(cage.size)
    with open("log") as log:
        log.write(", ".join(sorted(map(str, cages))))
    return total


report([Cage(4, "café")], unit="ft²")
