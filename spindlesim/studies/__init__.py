"""Studies at an operating point: one module for each."""
