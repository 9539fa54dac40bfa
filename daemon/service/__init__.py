"""`rosterd run`: the inbox, the nightly job, the notices and the page, round one workspace."""

from contextlib import closing
from pathlib import Path

from planner.domain import Fault, Refusal
from store.system import run_lock


def run(folder: Path) -> int:
    """Serve until SIGTERM or SIGINT. Call it from the main thread. Refuses a folder that is already being served."""
    from daemon.service import logs, supervision
    from daemon.service.solvers import ChildSolver

    if not any((folder / name).is_file() for name in ("rosterd.yaml", "rosterd.db")):
        raise Refusal(Fault(str(folder), "there is no rosterd.yaml here. Make a department with `rosterd init`."))
    with run_lock(folder), supervision.stop_requests() as requests, closing(ChildSolver()) as solver:
        logs.configure()
        from daemon.service.running import started  # slow, so it is loaded while the solver's process warms up
        from daemon.usecases.edits import open_workspace

        workspace = open_workspace(folder, serving=True, solver=solver, tolerant=True)
        with workspace, started(workspace, solver) as service:
            return supervision.supervise(requests, service.trouble, **service.description())
