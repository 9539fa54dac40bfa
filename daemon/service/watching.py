"""The thread that watches the inbox and the tables. Events only wake it: it also looks on a timer."""

import os
import threading
import time
from collections.abc import Callable
from pathlib import Path

import structlog
from watchdog.events import FileClosedEvent, FileCreatedEvent, FileMovedEvent, FileSystemEvent, FileSystemEventHandler
from watchdog.observers import Observer
from watchdog.observers.api import BaseObserver
from watchdog.observers.inotify_move_event_grouper import InotifyMoveEventGrouper

from daemon.service import editing, logs, rejection_notes
from daemon.service.inbox import InboxProcessor
from daemon.state import Workspace, claims, stale_exports
from daemon.usecases.edits import pick_up
from store.system import make_folder, remember_access

log = structlog.get_logger()
TIMER_SECONDS = 1  # network shares send no events
MISSING_SECONDS = 5  # whoever removed the inbox may be about to put another in its place
LONGEST_RETRY_SECONDS = 5
EDIT_PATIENCE_SECONDS = 3


class _Waker(FileSystemEventHandler):
    """Wakes the watcher at any event in the inbox."""

    def __init__(self, woken: threading.Event) -> None:
        self._woken = woken

    def on_any_event(self, event: FileSystemEvent) -> None:
        self._woken.set()


class InboxWatcher:
    """Picks up edits, and has the files in the inbox applied, round after round."""

    def __init__(
        self, workspace: Workspace, alarm: Callable[[str, str], None], when_idle: Callable[[], bool] = lambda: False
    ) -> None:
        """`alarm` takes a subject and a text, and must not need the disk. `when_idle` says whether it did anything."""
        self._when_idle = when_idle
        self._workspace, self._inbox, self._alarm = workspace, InboxProcessor(workspace), alarm
        self._woken, self._stopping = threading.Event(), threading.Event()
        self._observer: BaseObserver | None = None
        self._watched: tuple[int, int] | None = None
        self._bad_edit = self._stale_tables = ""
        self._failures = 0
        self._present_at = self._round_at = self._exported_at = time.monotonic()
        self._thread = threading.Thread(target=self._run, name="inbox", daemon=True)

    def start(self) -> None:
        self._workspace.edit_is_unfinished = lambda: editing.is_unfinished(self._workspace.folder)
        try:
            self._make_inbox()
            self._tend_folders()
            self._watch()
        except OSError as error:
            log.error("inbox_unusable", exc_info=error)
        self._thread.start()

    def stop(self, seconds: float) -> None:
        """The files in hand are finished, if that takes no longer than this."""
        self._stopping.set()
        self._woken.set()
        self._thread.join(seconds)
        self._unwatch()

    def stuck_seconds(self) -> float:
        """How long the present round has lasted."""
        return time.monotonic() - self._round_at if self._thread.is_alive() else float("inf")

    def _run(self) -> None:
        catching_up = True
        while not self._stopping.is_set():
            self._round_at = time.monotonic()
            self._woken.clear()
            try:
                self._notice_edits()
                if catching_up:  # a kill or a failure may have come between a commit and its export
                    self._workspace.catch_up()
                pause, catching_up = self._round(), False
                self._retry_exports()
                self._tend_folders()
                if pause is None and not self._woken.is_set() and self._when_idle():
                    pause = 0
            except Exception as error:
                catching_up = True
                self._fail(error)
                self._stopping.wait(min(self._failures / 2, LONGEST_RETRY_SECONDS))
                continue
            if self._failures:
                self._failures = 0
                log.info("inbox_recovered")
            self._woken.wait(TIMER_SECONDS if pause is None else pause)

    def _round(self) -> float | None:
        """The seconds until it must look again, or None if nothing is on its way."""
        if not self._is_present():
            return TIMER_SECONDS / 4
        self._watch()
        try:
            again_seconds = self._inbox.claim_complete_files()
        finally:
            self._let_edit_settle()
            settled = self._inbox.settle_claims()
        return 0 if settled else again_seconds

    def _make_inbox(self) -> None:
        make_folder(self._inbox.path, 0o777)
        claims.make_private(self._inbox.path)

    def _tend_folders(self) -> None:
        for name in ("inbox", "out"):
            remember_access(self._workspace.folder / name)
        rejection_notes.remove_old(self._inbox.path)

    def _retry_exports(self) -> None:
        """Whichever process it was that could not write the tables in out/."""
        workspace = self._workspace
        if time.monotonic() - self._exported_at >= LONGEST_RETRY_SECONDS:
            self._exported_at = time.monotonic()
            if workspace.stale_tables or "tables" in stale_exports.standing(workspace.database):
                workspace.catch_up()
            if workspace.stale_tables not in ("", self._stale_tables):
                log.warning("exports_failed", problem=workspace.stale_tables)
            self._stale_tables = workspace.stale_tables

    def _fail(self, error: Exception) -> None:
        self._failures += 1
        if self._failures in (1, 3) or self._failures % 100 == 0:
            log.error("inbox_waiting", failures=self._failures, exc_info=error)
        if self._failures == 3:  # once is no news: the inbox may have been removed in the middle of a round
            waiting = "Files wait in the inbox and are tried again, but until then the roster does not follow them."
            self._alarm("Changes cannot be stored", f"The cause: {logs.cause(error)}. Is the disk full? {waiting}")

    def _let_edit_settle(self) -> None:
        """A file that is dropped just after an edit may rely on it."""
        patience = time.monotonic() + EDIT_PATIENCE_SECONDS
        while (
            self._workspace.has_new_edit()
            and not editing.is_quiet(self._workspace.folder)
            and time.monotonic() < patience
        ):
            time.sleep(0.05)

    def _notice_edits(self) -> None:
        pick_up(self._workspace)
        refusal = self._workspace.bad_edit
        if str(refusal or "") != self._bad_edit:
            self._bad_edit = str(refusal or "")
            if refusal:
                log.warning("edit_refused", places=[fault.place for fault in refusal.faults[:20]])
            else:
                log.info("edit_mended")

    def _is_present(self) -> bool:
        if not self._inbox.path.is_dir():
            if time.monotonic() - self._present_at < MISSING_SECONDS:
                return False
            self._make_inbox()
            log.warning("inbox_recreated")
        self._present_at = time.monotonic()
        return True

    def _watch(self) -> None:
        """A watch ends silently when its folder is removed or replaced."""
        status = self._inbox.path.stat()
        alive = self._observer is None or all(emitter.is_alive() for emitter in self._observer.emitters)
        if alive and self._watched == (status.st_dev, status.st_ino):
            return
        self._unwatch()
        self._watched = status.st_dev, status.st_ino
        try:
            self._observer = _observing(self._inbox.path, self._woken)
        except OSError as error:  # out of inotify watches, say; the timer still finds every file
            log.warning("inbox_polled", exc_info=error)

    def _unwatch(self) -> None:
        if observer := self._observer:
            self._observer = None
            observer.stop()
            observer.join(1)


def _observing(folder: Path, woken: threading.Event) -> BaseObserver:
    # Else each file that we put away holds up all later events for half a second, in case it turns up under a new name.
    InotifyMoveEventGrouper.delay = 0
    observer = Observer()
    kinds: list[type[FileSystemEvent]] = [FileCreatedEvent, FileClosedEvent, FileMovedEvent]  # not our own reads
    observer.schedule(_Waker(woken), os.fspath(folder.resolve()), event_filter=kinds)
    observer.start()
    return observer
