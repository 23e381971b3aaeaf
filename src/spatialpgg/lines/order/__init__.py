"""Whether a line is continuous or discontinuous. See "Order" in docs/methods.md."""
