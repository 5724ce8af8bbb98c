"""Step a spindle yourself: an actuator at the nose pushes against its velocity, and damps a blow."""

import spindlesim

STEP = 10e-6


def vibration_left(gain):
    """The greatest motion in the last 2 ms, in m, for a gain in N s/m."""
    with spindlesim.Simulation("mfw2310", speed="24000 rpm", step=STEP) as spindle:
        path = [0.0, 0.0]
        for _ in range(1000):
            velocity = (path[-1] - path[-2]) / STEP
            blow = 500.0 if spindle["time"] < 0.3e-3 else 0.0
            spindle.step({"nose.Fy": blow - gain * velocity})
            path.append(spindle["nose.y"])
    return max(map(abs, path[-200:]))


free, damped = vibration_left(0.0), vibration_left(2000.0)
print(f"after 8 ms: {1e6 * free:.2f} um free, {1e6 * damped:.2f} um with the damper")
