"""Whether a line is continuous or discontinuous. See "Order" in docs/methods.md.

Either answer needs evidence of its own; a jump in a share between two scanned values is none.

decision        picks the test that suits a line, and gives a `verdict`
by_front        discontinuous: a sharp front between two pure phases changes its direction
by_hysteresis   discontinuous: a mixture lasts alone, yet loses at a front
by_density      continuous: the density of one strategy falls to zero
by_contests     for three strategies or more
extra_runs      the close look, which is played where the scan leaves the order open
mixture         where those runs are made, and the densities that they show
"""
