"""What every layer uses: limits, models, turns, and a little mathematics."""
