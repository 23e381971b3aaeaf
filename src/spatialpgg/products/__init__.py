"""One module for each kind of product: its keys, its runs, its table and its chart."""
