"""Runs in time: loads, stepping and recording."""
