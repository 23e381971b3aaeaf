"""The numbers of lattices that an engine plays at once. The kernels read them here, and so depend on no more code."""

WIDTHS = (1, 4, 8, 16, 32, 64)  # of the engine `lanes`; each is compiled when first needed
FORMULA_WIDTHS = (1, 8, 16, 32)  # each game of formulas compiles its own, so there are few


def width_for(lanes: int, widths: tuple[int, ...]) -> int:
    """Return the least width that holds these lanes, or else the greatest."""
    return next((width for width in widths if width >= lanes), widths[-1])
