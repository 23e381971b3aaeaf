"""What only Perc and Szolnoki's paper needs: its claims, and the measurements behind them."""
