"""The model file: its tables, their checks, and the spindle that they describe."""
