"""Readers and writers of measured data."""
