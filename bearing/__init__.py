"""Rolling bearings: contact laws, the 5-DOF model, ring growth and life. All values are SI."""
