"""How much does a model made at rest get wrong? Strike the MFW2310's nose at full speed, both ways."""

import numpy as np

import spindlesim

model = spindlesim.load("mfw2310")

ringing = {}
for bearings in ("nonlinear", "at-rest"):
    result = spindlesim.run(model, "hammer", bearings=bearings)
    time, motion = result["time"], result["nose.y"]
    spectrum = np.abs(np.fft.rfft(motion, 8 * len(motion)))
    ringing[bearings] = np.fft.rfftfreq(8 * len(motion), time[1])[spectrum.argmax()]
    print(f"{bearings}: {1e6 * motion.max():.1f} um, ringing at {ringing[bearings]:.0f} Hz")
