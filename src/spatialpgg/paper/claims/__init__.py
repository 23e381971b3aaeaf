"""The paper's claims and our verdicts on them. Only this package knows the paper's numbers. See docs/claims.md.

`catalogue` lists what the paper says. `criteria` has one function for each claim, of the claim's name, which applies
the rules in `verdicts` to the `evidence`. `table` collects the findings, `answer` sums them up, and `markdown` and
`web` show them.
"""
