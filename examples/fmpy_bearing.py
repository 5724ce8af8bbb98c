"""Drive one bearing's FMU with plain FMPy. It needs no spindlesim, once the FMU is made:

spindlesim export mfw2310 --type vex70 -o vex70.fmu
"""

import math
import shutil

import fmpy
from fmpy.fmi2 import FMU2Slave

folder = fmpy.extract("vex70.fmu")
description = fmpy.read_model_description(folder)
slot = {variable.name: variable.valueReference for variable in description.modelVariables}
fmu = FMU2Slave(
    guid=description.guid, unzipDirectory=folder, modelIdentifier=description.coSimulation.modelIdentifier
)

fmu.instantiate()
fmu.setupExperiment(startTime=0.0)
fmu.setReal([slot["bearing.preload"]], [1000.0])
fmu.enterInitializationMode()
fmu.exitInitializationMode()

# The rings are held where the preload put them, as with a rigid preload, and pushed 1 um sideways.
stiffness = {}
for k, rpm in enumerate((0, 12000, 24000)):
    fmu.setReal([slot["speed"], slot["bearing.dy"]], [rpm * math.pi / 30, 1e-6])
    fmu.doStep(currentCommunicationPoint=k * 1e-3, communicationStepSize=1e-3)
    thrust, force = fmu.getReal([slot["bearing.Fx"], slot["bearing.Fy"]])
    stiffness[rpm] = -force
    print(f"{rpm:5d} rpm: thrust {-thrust:.0f} N, radial stiffness {stiffness[rpm]:.0f} N/um")

fmu.terminate()
fmu.freeInstance()
shutil.rmtree(folder)
