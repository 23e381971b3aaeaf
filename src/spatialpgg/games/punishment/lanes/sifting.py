"""Which attempts of a group may change something, as the bits of a word: the CPU could not guess them one by one.

An attempt is due if its two players differ in some lane as the group begins, or if a due one before it lies so near
that it may make them differ. Any other is between equal players when its turn comes, so skipping it changes no bit.
"""

from typing import Any

from spatialpgg.engine.vector import bits, width_of
from spatialpgg.games.punishment.lanes.stream import BLOCK_ROOM, pair_of
from spatialpgg.package.compiled import inlined

GROUP = 32  # attempts
GROUP_WIDE = width_of(GROUP)
BEARING = 4  # steps from x to another x: one to y, two to a witness, and one since that may be the other's y


@inlined
def differ(lattice: Any, pair: tuple) -> bool:
    return bits(lattice[pair[0]] != lattice[pair[1]]) != 0


@inlined
def differing(lattice: Any, block: Any, first: int, count: int, lanes: int) -> int:
    found = 0
    for n in range(first + count - 1, first - 1, -1):
        found = 2 * found + differ(lattice, pair_of(block, n, lanes))
    return found


@inlined
def reach_for(size: int) -> int:
    """The most by which the angles of two sites differ, if they are BEARING apart."""
    return -(-(BEARING + 1) * 256 // size)


@inlined
def near(angles: tuple, first: int, n: int, reach: int) -> int:
    """Those of the group from `first` that attempt n may bear on. `angles` holds their strip and their pointer.

    Bytes wrap as the lattice does. The shift by 128 makes one signed comparison of two.
    """
    several, one = angles
    rows, columns = several[first] - one[n], several[BLOCK_ROOM + first] - one[BLOCK_ROOM + n]
    beyond = bits(max(rows + (reach - 128), columns + (reach - 128)) > min(2 * reach - 128, 127))
    return ~beyond
