import os
import re
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from threadpoolctl import threadpool_info

import spanlife as sl
from dynamics.response.trips import _run
from spanlife.analyses import pipeline
from spanlife.assessment.ranking import refining
from spanlife.errors import InputError
from spanlife.runtime import cluster as cluster_module
from spanlife.runtime.executors import cluster_executor, local_executor
from spanlife.runtime.worker_process import WorkerProcess
from support import welded_girder
from support.cases import (
    FAST_BEAM,
    changed,
    close_to,
    command,
    flat,
    girder_case,
    read_results,
    run,
    write_case,
)

EXAMPLES = Path(__file__).parents[2] / "examples"


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def test_local_jobs_get_one_blas_thread_each_and_the_rest_come_back():
    script = """
import numpy, threadpoolctl
from spanlife.runtime.executors import local_executor
def threads(_=None):
    return max(pool["num_threads"] for pool in threadpoolctl.threadpool_info())
before = threads()
with local_executor(2) as executor:
    during = max(executor.map(threads, range(20)))
print(before, during, threads())
"""
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "2", "OMP_NUM_THREADS": "2"}
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment, timeout=60)
    before, during, after = map(int, printed.split())
    assert (during, after) == (1, before)


def test_a_worker_process_keeps_its_objects_passes_on_errors_and_reports_its_own_end():
    counts, model = [1], sl.beam_bridge(20.0, 3e10, 14e3).model
    with closing(WorkerProcess()) as process:
        process.submit(counts.append, 2)
        assert (process.submit(counts.copy).result(), counts) == ([1, 2], [1])
        with pytest.raises(sl.ModelError, match="no node has x = 5"):
            process.submit(model.nodes_at, 5.0).result()
        with pytest.raises(ChildProcessError, match="ended with the code 3"):
            process.submit(partial(os._exit, 3).__call__).result()


@pytest.fixture(scope="module")
def client():
    from distributed import Client, LocalCluster

    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with LocalCluster(**options) as cluster, Client(cluster, set_as_default=False) as client:
        yield client


def test_a_large_array_inside_every_job_reaches_each_worker_once(client):
    @dataclass
    class Task:
        matrix: np.ndarray
        row: int

    def job(task):
        time.sleep(0.02)
        return os.getpid(), id(task.matrix), task.matrix[task.row].sum(), blas_threads()

    matrix = np.arange(40 * 10_000.0).reshape(40, -1)
    with cluster_executor(client) as executor:
        found = list(executor.map(job, [Task(matrix, row) for row in range(40)]))
        held = client.run(lambda dask_worker: sum(key.startswith("array-") for key in dask_worker.data))
    assert [total for _, _, total, _ in found] == matrix.sum(axis=1).tolist()
    assert len({(pid, copy) for pid, copy, _, _ in found}) == len({pid for pid, *_ in found})
    assert max(held.values()) == 1
    assert all(threads == {1} for *_, threads in found)


def test_an_array_changed_between_batches_is_sent_again(client):
    values = np.ones(100_000)
    with cluster_executor(client) as executor:
        assert executor.submit(np.sum, values).result() == 1e5
        values *= 2
        assert executor.submit(np.sum, values).result() == 2e5


def test_submodels_and_passages_on_a_cluster_give_the_results_of_a_serial_run(client, tmp_path, capsys):
    case = write_case(tmp_path, girder_case())
    assert command(capsys, "run", case, "--out", tmp_path / "serial", "--workers", "1")[0] == 0
    done = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert (
        command(capsys, "run", case, "--out", tmp_path / "shared", "--scheduler", client.scheduler.address)[0]
        == 0
    )
    now = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert sum(now.values()) - sum(done.values()) >= 4  # The submodel twice, and two passages.
    serial, shared = (read_results(tmp_path / name) for name in ("serial", "shared"))
    assert list(shared["details"]) == list(serial["details"]) and shared["warnings"] == serial["warnings"]
    for one, other in zip(
        *(sl.open_results(tmp_path / name).passages for name in ("serial", "shared")), strict=True
    ):
        for name, history in one.details.items():
            assert other.details[name].stress == pytest.approx(history.stress, abs=1.0)


def test_monte_carlo_on_a_client_draws_the_same_samples_as_one_core(client, tmp_path):
    text = re.sub(
        r"(?m)^samples = .*", "samples = 300000", (EXAMPLES / "concrete-reliability.toml").read_text("utf-8")
    )
    with local_executor(1) as one_core:
        shared = run(tmp_path, text, executor=client)
        assert flat(shared) == close_to(run(tmp_path, text, executor=one_core), rel=1e-9)


def test_the_example_of_the_page_on_clusters_runs(client, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_case(tmp_path, FAST_BEAM)
    (example,) = re.findall(
        r"```python\n(.*?)```", (EXAMPLES.parent / "docs/clusters.md").read_text("utf-8"), re.S
    )
    script, count = re.subn(r"tcp://[\d.:]+", client.scheduler.address, example)
    assert count == 1
    exec(script, {})
    frequency, acceleration = map(float, capsys.readouterr().out.split())
    assert (
        frequency == pytest.approx(np.pi / (2 * 20**2) * np.sqrt(3e10 / 14e3), rel=1e-4) and acceleration > 0
    )


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
def test_a_worker_killed_in_mid_sweep_loses_nothing(client, tmp_path):
    case = write_case(tmp_path, changed(FAST_BEAM, "[160, 180, 200]", "{ from = 101, to = 180, step = 1 }"))
    pids, killed = client.run(os.getpid), []

    def kill_a_busy_worker(done, total):
        busy = [worker for worker, keys in client.processing().items() if keys]
        if done >= 5 and busy and not killed:
            killed.append(done)
            os.kill(pids[busy[0]], signal.SIGKILL)

    def progress(label):
        return kill_a_busy_worker if label == "Passages" else lambda *_: None

    slow_down = lambda *arguments: time.sleep(0.05) or _run(*arguments)  # noqa: E731
    with cluster_executor(client) as executor, mock.patch("dynamics.response.trips._run", slow_down):
        shared = pipeline.run(case, tmp_path / "shared", executor=executor, progress=progress).results
    assert killed and killed[0] < 80
    assert shared["passages"] == sl.run_case(case, tmp_path / "serial")["passages"]


@pytest.mark.long
@pytest.mark.opengl
@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
def test_a_found_welds_solid_outlasts_a_killed_worker_and_a_stopped_run(client, tmp_path):
    tyres = sl.Tyres(width=0.06, length=0.2)
    lane = sl.Lane([(-1.2, 0.03, 0.6), (1.2, 0.03, 0.6)], gravity=(0, 0, -1), spread=tyres, blocks="top")
    bridge = sl.Bridge(welded_girder.in_shells()[0], lanes={"lane": lane})
    traffic = sl.Crossings(sl.Vehicle("axle", [0], 60e3), slow=True, per_day=50)
    search = sl.WeldSearch(leg=0.006, solids=1, near=((0.234, 0.06, -0.01), 0.005))
    ranked = partial(sl.assess, bridge, traffic, "iiw:100", all_welds=search, frames=0)
    client.wait_for_workers(2)
    pids, killed = client.run(os.getpid), []

    def kill_a_busy_worker():
        while not (
            busy := [worker for worker, keys in client.processing().items() if "run_job" in str(keys)]
        ):
            time.sleep(0.01)
        killed.append(busy[0])
        os.kill(pids[busy[0]], signal.SIGKILL)

    def stop_after_the_first(done, total):
        if done:
            raise KeyboardInterrupt
        threading.Thread(target=kill_a_busy_worker, daemon=True).start()

    def progress(label):
        return stop_after_the_first if label == "Solids" else lambda *_: None

    with pytest.raises(KeyboardInterrupt):
        ranked(reuse=tmp_path, executor=client, progress=progress)
    with mock.patch.object(refining, "solid_at", wraps=refining.solid_at) as build:
        serial, every = ranked().ranking.welds, build.call_count
        resumed = ranked(reuse=tmp_path).ranking.welds
    assert killed and every == build.call_count == 1
    assert [weld.max_range for weld in resumed] == pytest.approx(
        [weld.max_range for weld in serial], rel=1e-6
    )


def test_an_address_where_no_scheduler_listens_is_a_message(monkeypatch):
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(InputError, match=f"no Dask scheduler answers at {address}"):
            cluster_executor(address)
