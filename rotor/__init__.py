"""The Timoshenko rotor, its preload sliders, and what acts on them. All values are SI."""
