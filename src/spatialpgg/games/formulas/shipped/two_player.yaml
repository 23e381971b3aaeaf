# Any symmetric game of two players, played with each neighbour: reward R, sucker's payoff S, temptation T, punishment P.
# A prisoner's dilemma has T > R > P >= S, a snowdrift game T > R > S > P, and a stag hunt R > T and P > S.
parameters: {R: 1, S: 0, T: 1.02, P: 0}
groups: own
payoff:
  D: T * C + P * D
  C: R * C + S * D
