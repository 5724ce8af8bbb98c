"""The rotor that both programs are timed on: a stepped hollow spindle with two disks and five bearings."""

SECTIONS = [  # length, outer and inner diameter
    (0.03, 0.102, 0.045),
    (0.03, 0.085, 0.04),
    (0.15, 0.07, 0.035),
    (0.27, 0.068, 0.032),
    (0.17, 0.06, 0.03),
]
DISKS = [(0.35, 6.0, 0.012, 0.02), (0.63, 0.8, 0.0012, 0.0007)]  # position, mass, polar and diametral inertia
BEARINGS = [(0.08, 3e8, 2e3), (0.11, 3e8, 2e3), (0.17, 2.5e8, 2e3), (0.54, 2e8, 1.5e3), (0.57, 2e8, 1.5e3)]
YOUNG, POISSON, DENSITY = 210e9, 0.3, 7850.0

SPEED = 2513.2741228718346  # 24,000 rpm
STEPS, STEP = 10_000, 20e-6
FORCE, FREQUENCY = 500.0, 800.0
SPEEDS, FREQUENCIES = 25, 1000


def model(speed=SPEED):
    """Ours: the bundled MFW2310's nonlinear bearings and sliders, on this shaft."""
    import spindlesim

    load = {"kind": "sine", "direction": "y", "amplitude": FORCE, "frequency": FREQUENCY}
    return spindlesim.load("mfw2310").replace(
        {
            "materials": {"steel": {"young": YOUNG, "poisson": POISSON, "density": DENSITY}},
            "shaft": [
                dict(zip(("length", "outer_diameter", "inner_diameter"), s, strict=True)) for s in SECTIONS
            ],
            "disks": [
                dict(zip(("position", "mass", "polar_inertia", "diametral_inertia"), d, strict=True))
                for d in DISKS
            ],
            "scenarios": {"sine": {"speed": speed, "duration": STEPS * STEP, "step": STEP, "loads": [load]}},
            **{
                f"bearings.{name}.position": bearing[0]
                for name, bearing in zip("abcde", BEARINGS, strict=True)
            },
        }
    )
