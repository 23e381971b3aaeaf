"""The paper's claims, and the criterion of each. Only this package knows the paper's numbers. See docs/claims.md."""
