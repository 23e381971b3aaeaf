"""Phase diagrams: a scan for each column, the table of the lines that they find, and two figures."""
