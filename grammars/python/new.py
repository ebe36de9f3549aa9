import math as m
from zoo import Keeper

LIMIT = 10


class Cage(Keeper):
    """Holds animals.

    It is never full.
    """

    def __init__(self, size, *names, open_air=False):
        self.area = size  # in m²
        self.names = [n.title() for n in names if n]

    @property
    def room(self):
        return self.area / max(len(self.names), 1)


def report(cages, suffix="m²"):
    total = 0
    for cage in cages:
        if cage.room < LIMIT:
            warn(f"{cage.names!r} have {cage.room:>4} {suffix}")
        total += m.ceil(cage.area)
    record(cages)
    return total


def record(cages):
    with open("log") as log:
        log.write(", ".join(sorted(map(str, cages))))


report([Cage(4, "café")], suffix="ft²")
