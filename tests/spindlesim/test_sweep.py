import csv
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import spindlesim

GRID = {"sliders.front.stop": "30um:60um:3", "bearing_types.vex70.balls": [25, 40]}


class Counting(ThreadPoolExecutor):
    submitted = 0

    def submit(self, *arguments):
        self.submitted += 1
        return super().submit(*arguments)


def test_each_case_is_its_study_and_a_failed_one_is_recorded():
    table = spindlesim.sweep(
        "mfw2310", "preload", GRID, speed=["0 rpm", "24000 rpm"], options={"force": "100 N"}
    )
    alone = spindlesim.preload(
        spindlesim.load("mfw2310").replace({"sliders.front.stop": "45 um"}), speed="24000 rpm", force=100
    )
    assert table.columns[:3] == (*GRID, "speed")
    assert (table["sliders.front.stop"][5], table["radial_stiffness"][5]) == approx(
        (45e-6, alone.radial_stiffness[0])
    )
    assert table.failed == 6
    assert "40 balls" in table["error"][2]
    assert np.isnan(table["nose"][2])


def test_an_interrupted_sweep_resumes_and_a_changed_model_does_not(tmp_path):
    def sweep(model, progress=None):
        with Counting(1) as pool:
            return spindlesim.sweep(
                model, "modes", GRID, speed=1000, executor=pool, output=tmp_path, progress=progress
            ), pool.submitted

    def interrupt(share):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sweep("mfw2310", interrupt)
    done = len((tmp_path / "sweep.journal").read_text().split("\n")) - 1
    with (tmp_path / "sweep.journal").open("a") as journal:
        journal.write('\n["torn", {"col')
    resumed, submitted = sweep("mfw2310")
    assert (done > 0, submitted) == (True, 6 - done)
    assert sweep("mfw2310")[1] == 0
    afresh, submitted = sweep(spindlesim.load("mfw2310").replace({"name": "other"}))
    assert (submitted, afresh.to_json()) == (6, resumed.to_json())


@pytest.mark.parametrize(
    ("study", "options"),
    [("frf", "frequency=900Hz"), ("lobes", "cut=slot"), ("run", "duration=2ms"), ("bearing", "fx=1kN")],
)
def test_any_study_sweeps_from_the_command_line(cli, study, options):
    ran = cli(
        f"sweep mfw2310 {study} --vary bearing_types.vex70.kinematics=hybrid;geometric"
        f" --speed 20000rpm --option {options} -o out"
    )
    with Path("out/sweep.csv").open(encoding="utf-8") as file:
        rows = list(csv.reader(file))
    assert ran.status == 0
    assert (rows[1][0], rows[-1][0], rows[0][1], rows[1][-1]) == ("hybrid", "geometric", "speed [rad/s]", "")


def test_a_wrong_path_or_option_is_refused_before_any_case(cli):
    assert "did you mean 'stop'" in cli("sweep mfw2310 preload --vary sliders.front.stopp=1um;2um").err
    assert "did you mean 'force'" in cli("sweep mfw2310 preload --option forse=1N").err
    assert cli("sweep mfw2310 preload --vary bearing_types.vex70.balls=40;50").status == 1


def test_dask_workers_give_the_same_table(cli):
    distributed = pytest.importorskip("distributed")
    line = "sweep mfw2310 preload --vary sliders.front.stop=30um:60um:4 --speed 24000rpm --json"
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        remote = cli(line, "--scheduler", cluster.scheduler_address).json
    assert remote == cli(line).json
    assert remote["failed"] == 0
