"""One open department: its folder, its database, its clock, and the one way in which a change is stored."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple, Self

from daemon.clock import Clock
from daemon.desk import edits, messages, out, receipts
from daemon.desk.archive import Archive
from daemon.desk.books import Books
from daemon.desk.results import Receipt
from daemon.solver import InProcess, Solver
from planner.department import Department
from planner.refusal import Refusal
from replanner.editions import with_leavers
from store import inputs
from store.database import editions, versions
from store.database.connection import FILE_NAME, Database
from store.database.editions import Edition
from store.inputs import Inputs
from store.locks import ChangeLock


class _InForce(NamedTuple):
    stamp: object
    inputs: Inputs
    edition: Edition


class Desk:
    """Safe to share between threads.

    A `tolerant` desk carries on with the last good settings and tables after a bad edit, and keeps the complaint in
    `bad_edit`. Any other raises it. `after_commit` runs under the change lock, as soon as a change is stored;
    `listeners` are called once out/ is up to date. An edit is not picked up while `edit_is_unfinished` says so.
    """

    def __init__(
        self,
        folder: Path,
        *,
        clock: Clock | None = None,
        solver: Solver | None = None,
        tolerant: bool = False,
        after_commit: "Callable[[Desk], None] | None" = None,
    ) -> None:
        self.folder, self.clock, self.solver = folder, clock or Clock.from_environment(), solver or InProcess()
        self.lock = ChangeLock(folder)
        self.bad_edit: Refusal | None = None
        self.listeners: list[Callable[[], None]] = []
        self.edit_is_unfinished: Callable[[], bool] = lambda: False
        self._tolerant, self._after_commit = tolerant, after_commit
        stamp, found = inputs.stamp(folder), self._read()
        if isinstance(found, Refusal) and not (tolerant and (folder / FILE_NAME).exists()):
            raise found  # before a database is made in what may be the wrong folder
        self.database = Database(folder, self.lock)
        self._archive = Archive(self.database)
        self._in_force: _InForce | None = None
        self._adopt(stamp, found)

    def close(self) -> None:
        self.database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def inputs(self) -> Inputs:
        """The settings and tables in force. An edit is picked up, and stored, here."""
        return self._current().inputs

    def has_new_edit(self) -> bool:
        assert self._in_force is not None
        return inputs.stamp(self.folder) != self._in_force.stamp

    def take_edit(self, author: str = "") -> Receipt | None:
        """Read the folder afresh. If that stores an edit, say what followed from it."""
        return self._adopt(inputs.stamp(self.folder), self._read(), author)

    def department(self) -> Department:
        return self.inputs().department

    def now(self) -> datetime:
        assert self._in_force is not None
        return self.clock.now(self._in_force.inputs.department.zone)

    def today(self) -> date:
        return self.department().day_at(self.now())

    def version(self) -> int:
        return versions.latest(self.database)

    def books(self) -> Books:
        """To change them, hold the lock from before this call until after `commit`."""
        return self._books(self._current())

    @contextmanager
    def changing(self, *, dry_run: bool = False) -> Iterator[Books]:
        self._current()  # reading an edit takes time, which is better spent outside the lock
        with nullcontext() if dry_run else self.lock.held():
            yield self.books()

    def commit(self, books: Books, kind: str, author: str, cause: str) -> None:
        """Store the amendment, with its notices, in one transaction. Then bring out/ up to date."""
        self._save(books, kind, author, cause)
        self._announce(books)

    def refresh_out(self) -> None:
        with self.lock.held():
            out.refresh(self.books(), self.folder)

    def warm_up(self) -> None:
        out.warm_up(self.books())

    def _save(self, books: Books, kind: str, author: str, cause: str) -> None:
        books.amendment.notices += messages.to_people(books)
        versions.save(self.database, books.amendment, kind, author, cause)
        for period, roster in books.amendment.rosters.items():
            self._archive.keep_roster(books.amendment.version, period, roster)

    def _announce(self, books: Books) -> None:
        try:
            if self._after_commit:
                self._after_commit(self)
        finally:
            out.refresh(Books(self._archive, books.inputs, books.edition, books.now), self.folder)
        for listener in self.listeners:
            listener()

    def _books(self, in_force: _InForce) -> Books:
        now = self.clock.now(in_force.inputs.department.zone)
        return Books(self._archive, in_force.inputs, in_force.edition.number, now)

    def _current(self) -> _InForce:
        assert self._in_force is not None
        if self.has_new_edit():
            stored_by_another = editions.latest(self.database) != self._in_force.edition
            if stored_by_another or not self.edit_is_unfinished():
                self.take_edit()
        return self._in_force

    def _read(self) -> tuple[dict[str, bytes], Inputs] | Refusal:
        try:
            files = inputs.snapshot(self.folder)
            return files, inputs.load(files)
        except Refusal as refusal:
            return refusal

    def _adopt(
        self, stamp: object, found: tuple[dict[str, bytes], Inputs] | Refusal, author: str = ""
    ) -> Receipt | None:
        last = editions.latest(self.database)
        if isinstance(found, Refusal):
            if not (self._tolerant and last):
                raise found
            self._in_force, self.bad_edit = self._stored(stamp, last), found
            with self.database.writing() as session:
                versions.add_notices(session, [messages.bad_edit(self.now(), found, last.number)])
        elif last and last.digests == editions.digests_of(found[0]):
            self._in_force, self.bad_edit = _in_force(stamp, found[1], last), None
        else:
            with self.lock.held():
                if stamp != (newer := inputs.stamp(self.folder)) or last != editions.latest(self.database):
                    return self._adopt(newer, self._read(), author)  # edited again, or stored by someone else
                return self._store_edit(stamp, *found, last, author)
        return None

    def _stored(self, stamp: object, edition: Edition) -> _InForce:
        if self._in_force and self._in_force.edition.number == edition.number:
            return self._in_force._replace(stamp=stamp)
        return _in_force(stamp, inputs.load(editions.files_of(self.database, edition)), edition)

    def _store_edit(
        self, stamp: object, files: dict[str, bytes], loaded: Inputs, last: Edition | None, author: str
    ) -> Receipt:
        before = None
        with suppress(Refusal):  # a later release may refuse what an earlier one accepted
            before = self._books(self._stored(stamp, last)) if last else None
        today = loaded.department.day_at(self.clock.now(loaded.department.zone))
        leavers = edits.leavers(before, loaded.department) if before else last.leavers if last else ()
        edition = Edition(last.number + 1 if last else 1, today, editions.digests_of(files), leavers)
        in_force = _in_force(stamp, loaded, edition)
        books = self._books(in_force)
        books.amendment.edition = edition, files
        cause = edits.cause(last, edition)
        effects = edits.follow(before or self._books(in_force), books, self.solver, cause)
        receipt = receipts.of_amendment(books, effects)
        self._save(books, "edit", author, cause)
        self._in_force, self.bad_edit = in_force, None
        self._announce(books)
        return receipt


def _in_force(stamp: object, loaded: Inputs, edition: Edition) -> _InForce:
    return _InForce(stamp, replace(loaded, department=with_leavers(loaded.department, edition.leavers)), edition)
