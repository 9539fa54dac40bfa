"""How long the reader takes, and how much memory, on files that are past a limit or built to exhaust it.

    python -m benchmarks.hostile_files

Each file is read in a fresh process. The time includes its start, and the memory is the sum of its peak and that of
the child that unpacks workbooks. The exit status is 1 if a target is missed or the outcome is not the expected one.
"""

import io
import json
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterable
from datetime import date, timedelta
from itertools import chain, repeat
from pathlib import Path
from typing import NamedTuple

from planner.domain import Refusal
from store.config.inputs import load
from store.reading import read_file
from store.reading.inbox_files import read_inbox_file

MOST_MEGABYTES = 500
SHEET = "xl/worksheets/sheet1.xml"
SETTINGS = b"name: Ward\nfirst_day: 2027-01-01\nduties:\n  D1: {time: 16:00-08:00}\n"
EVENT = {"type": "absence", "person": "P1", "from": "2027-03-10", "to": "2027-03-12"}


class Case(NamedTuple):
    title: str
    name: str  # in the department's folder
    make: Callable[[], bytes]
    seconds: float
    outcome: str = "refused"


def people(count: int) -> bytes:
    return ("id,name\n" + "".join(f"P{n},Physician {n}\n" for n in range(count))).encode()


def grid(days: int, cell: Callable[[int], str]) -> bytes:
    rows = ([str(date(2027, 1, 1) + timedelta(day)), *(cell(day * 85 + n) for n in range(85))] for day in range(days))
    return "\n".join(map(",".join, [["date", *(f"P{n}" for n in range(85))], *rows])).encode()


def workbook(stray: str = "") -> bytes:
    import xlsxwriter

    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, list(EVENT))
        sheet.write_row(1, 0, list(EVENT.values()))
        if stray:
            sheet.write(stray, "x")
    return data.getvalue()


def with_part(name: str, chunks: Iterable[bytes]) -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook())) as old, zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as new:
        for part in set(old.namelist()) - {name}:
            new.writestr(part, old.read(part))
        with new.open(name, "w", force_zip64=True) as part_file:
            part_file.writelines(chunks)
    return data.getvalue()


def rows_of(cell: bytes, megabytes: int) -> bytes:
    row = b"<row>" + cell * 100 + b"</row>"
    chunks = repeat(row * (2**20 // len(row)), megabytes)
    return with_part(SHEET, chain([b"<worksheet><sheetData>"], chunks, [b"</sheetData></worksheet>"]))


def one_long_text() -> bytes:
    text = b"<si><t>" + b"x" * 2**26 + b"</t></si>"
    return with_part("xl/sharedStrings.xml", [b"<sst>", text, b"<si><t>x</t></si>" * 8, b"</sst>"])


def alias_bomb() -> bytes:
    return b"a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(12)).encode()


CASES = [
    Case("an ordinary workbook", "inbox/a.xlsx", workbook, 2, "read"),
    Case("85 people's wishes for two years", "requests/a.csv", lambda: grid(728, lambda n: str(n % 4 + 1)), 2, "read"),
    Case("the same for ten years", "requests/a.csv", lambda: grid(3650, lambda n: str(n % 4 + 1)), 2, "read"),
    Case("1,000 events in YAML", "inbox/a.yaml", lambda: f"- {EVENT}\n".encode() * 1000, 2, "read"),
    Case("1,001 events in YAML", "inbox/a.yaml", lambda: f"- {EVENT}\n".encode() * 1001, 2),
    Case("9 MB of events in YAML", "inbox/a.yaml", lambda: f"- {EVENT}\n".encode() * 110_000, 2),
    Case("9 MB of events in JSON", "inbox/a.json", lambda: json.dumps([EVENT] * 110_000).encode(), 2),
    Case(
        "9 MB of events in CSV",
        "inbox/a.csv",
        lambda: b"type,person,note\n" + b"absence,P1,%b\n" % (b"x" * 28) * 240_000,
        2,
    ),
    Case("a file of 11 MB", "inbox/a.json", lambda: b" " * 11 * 2**20, 2),
    Case("YAML aliases", "inbox/a.yaml", alias_bomb, 2),
    Case("a million brackets", "inbox/a.json", lambda: b"[" * 10**6, 2),
    Case("501 people", "people.csv", lambda: people(501), 2),
    Case("200,000 people", "people.csv", lambda: people(200_000), 2),
    Case("a grid with 300,000 faults", "requests/a.csv", lambda: grid(3650, lambda n: f"x{n}"), 2),
    Case("a stray cell at A1000000", "inbox/a.xlsx", lambda: workbook("A1000000"), 5),
    Case("a stray cell at Z1000000", "inbox/a.xlsx", lambda: workbook("Z1000000"), 5),
    Case("a stray cell at T99000", "inbox/a.xlsx", lambda: workbook("T99000"), 5, "read"),
    Case("a workbook that unpacks to 2 GB", "inbox/a.xlsx", lambda: rows_of(b"<c><v>1</v></c>", 2048), 5),
    Case("a workbook that unpacks to 95 MB", "inbox/a.xlsx", lambda: rows_of(b"<c><v>1</v></c>", 95), 5),
    Case("a workbook with a cell of 64 MB", "inbox/a.xlsx", one_long_text, 5),
]


def read(name: str, path: Path) -> None:
    """The measured process."""
    files = {"rosterd.yaml": SETTINGS, "people.csv": people(85)}
    try:
        if name.startswith("inbox/"):
            read_inbox_file(name, read_file(path), load(files), date(2027, 3, 9))
        else:
            load(files | {name: read_file(path)})
        outcome = "read"
    except Refusal:
        outcome = "refused"
    # getrusage would count this process's parent too, whose peak survives the exec.
    own = int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
    print(outcome, (own + resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss) // 1024)


def measure(case: Case, path: Path) -> bool:
    path.write_bytes(case.make())
    started = time.perf_counter()
    command = [sys.executable, "-m", "benchmarks.hostile_files", case.name, str(path)]
    outcome, megabytes = subprocess.check_output(command, text=True).split()
    seconds = time.perf_counter() - started
    met = outcome == case.outcome and seconds <= case.seconds and int(megabytes) < MOST_MEGABYTES
    print(
        f"{case.title:36} {outcome:8} {seconds:5.2f} s of {case.seconds} {megabytes:>4} MB{'' if met else '  MISSED'}"
    )
    return met


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        missed = [case for case in CASES if not measure(case, Path(folder, "file"))]
    return 1 if missed else 0


if __name__ == "__main__":
    if sys.argv[1:]:
        read(sys.argv[1], Path(sys.argv[2]))
    else:
        sys.exit(main())
