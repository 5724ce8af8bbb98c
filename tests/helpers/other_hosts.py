"""Runs a file in libcosim or ecos, in a process of its own, and prints one variable at each step.

other_hosts.py HOST FILE STEP COUNT OUTPUT [INPUT=VALUE ...], with names as COMPONENT:VARIABLE.
"""

import json
import sys


def libcosim(file, step, count, output, inputs):
    from libcosimpy.CosimExecution import CosimExecution
    from libcosimpy.CosimObserver import CosimObserver
    from libcosimpy.CosimSlave import CosimLocalSlave

    if file.endswith(".ssp"):
        execution = CosimExecution.from_ssp_file(file, round(step * 1e9))
    else:
        execution, slave = CosimExecution.from_step_size(round(step * 1e9)), CosimLocalSlave(file, output[0])
        execution.add_local_slave(slave)

    def find(component, name):
        index = execution.slave_index_from_instance_name(component)
        return index, next(v.reference for v in execution.slave_variables(index) if v.name.decode() == name)

    for name, value in inputs.items():
        execution.real_initial_value(*find(*name), value)
    observer, (index, reference) = CosimObserver.create_last_value(), find(*output)
    execution.add_observer(observer)
    return [observer.last_real_values(index, [reference])[0] for _ in range(count) if execution.step()]


def ecos(file, step, count, output, inputs):
    from ecospy import EcosSimulation, EcosSimulationStructure

    structure = None
    if not file.endswith(".ssp"):
        structure = EcosSimulationStructure()
        structure.add_model(output[0], file)
    with EcosSimulation(step, None if structure else file, structure) as simulation:
        simulation.init()
        for name, value in inputs.items():
            simulation.set_real("::".join(name), value)
        values = [simulation.get_real("::".join(output)) for _ in range(count) if simulation.step()]
        simulation.terminate()
    return values


if __name__ == "__main__":
    host, file, step, count, output, *given = sys.argv[1:]
    inputs = {tuple(name.split(":")): float(value) for name, value in (text.split("=") for text in given)}
    print(
        "\nvalues",
        json.dumps(globals()[host](file, float(step), int(count), output.split(":"), inputs)),
        flush=True,
    )
