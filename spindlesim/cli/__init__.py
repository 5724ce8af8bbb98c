"""The command line, which mirrors the public API."""
