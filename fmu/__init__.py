"""FMUs of the bearings and the rotor, and the co-simulation master. All values are SI."""
