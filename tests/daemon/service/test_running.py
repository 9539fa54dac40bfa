"""`rosterd run` as a real process. It takes seconds to start, so one run tells a long story."""

import json
import resource
import socket
import threading
from datetime import datetime

import pytest

from benchmarks.service import rig
from benchmarks.service.faults import fault_run
from daemon import service
from daemon.queries import rosters
from daemon.usecases.monitoring import status
from planner.domain import Refusal
from tests.ward import day, event

NOW = datetime.fromisoformat("2027-03-01T06:00")


@pytest.fixture
def systemd(tmp_path):
    """The address of a socket such as systemd's, and the list of what it has been sent."""
    name, heard = f"rosterd-test-{hash(tmp_path)}", []
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as listener:
        listener.bind(f"\0{name}")
        thread = threading.Thread(target=lambda: heard.extend(iter(lambda: listener.recv(99), b"")))
        thread.start()
        yield f"@{name}", heard
        listener.sendto(b"", f"\0{name}")
        thread.join()


def test_a_day_in_the_life_of_the_service(new_ward, systemd, webhook):
    address, heard = systemd
    with socket.create_server(("127.0.0.1", 0)) as taken:
        settings = {"web": {"port": taken.getsockname()[1]}, "notices": {"scheduler": [webhook.url, "nosuch://x"]}}
        settings |= {"plan_seconds": 60, "repair_seconds": 60}  # each ends at its proof, however busy the machine
        ward = new_ward(service=settings).publish()
        with rig.Running(ward.folder, NOW, NOTIFY_SOCKET=address, WATCHDOG_USEC="3000000") as running:
            rig.wait_for(lambda: heard[:3] == [b"READY=1", b"WATCHDOG=1", b"WATCHDOG=1"])
            assert running.logged("ready")["web"] is None
            assert "cannot listen" in running.logged("web_unavailable")["cause"]
            assert "target 2: the nosuch target" in running.logged("notices_doubtful")["cause"]

            with pytest.raises(Refusal, match="already running"):
                service.run(ward.folder)
            assert status(ward.folder).running

            running.logged("nightly_done", job="draft")
            assert len(rosters.roster(ward.snapshot(), draft=True).roster.assignments) == 14

            running.solvers()[0].kill()
            rig.drop(ward.folder, "influenza.json", event("illness", "A", first=5, last=5, note="influenza"))
            running.logged("file_settled", status="applied")
            assert ward.holder(5) == "C"

            survive_a_full_disk(ward, running, webhook)
            children = running.children()
            assert running.stop() == 0

    assert rig.wait_for(lambda: heard[-1] == b"STOPPING=1")
    assert not any(child.is_running() for child in children)
    assert json.loads(running.lines[-1])["event"] == "stopped"
    assert all(json.loads(line) and "influenza" not in line and "illness" not in line for line in running.lines)


def survive_a_full_disk(ward, running, webhook):
    """No file of the service's can grow past a byte, which fails writes as a full disk does."""
    limits = resource.prlimit(running.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(running.process.pid, resource.RLIMIT_FSIZE, (1, limits[1]))
    rig.drop(ward.folder, "second.json", event("absence", "B", first=10))
    rig.wait_for(lambda: "Ward: Changes cannot be stored" in webhook.titles())
    assert (ward.holder(10), rig.is_settled(ward.folder)) == ("B", False)
    resource.prlimit(running.process.pid, resource.RLIMIT_FSIZE, limits)
    running.logged("inbox_recovered")
    assert (ward.holder(10), len(rig.receipts(ward.folder))) == ("D", 2)


def test_kills_at_random_moments_lose_nothing_and_double_nothing(new_ward):
    ward = new_ward("ABCDEF", service={"web": {"enabled": False}, "auto_plan": False}).publish()
    events = [rig.illness("ABCD"[n % 4], day(n + 1), 1) for n in range(12)]
    counts = fault_run(ward.folder, NOW, events, kills=3, seed=5)
    assert {name: count for name, count in counts.items() if count} == {"events": 12, "kills": 3}


def test_a_folder_that_is_no_department_is_refused_and_left_as_it_is(tmp_path):
    with pytest.raises(Refusal, match="rosterd init"):
        service.run(tmp_path)
    assert list(tmp_path.iterdir()) == []
