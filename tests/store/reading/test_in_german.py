"""Faults and notes about files as a German reader gets them, also once the file's own words are taken out."""

import io
import zlib

import openpyxl
import pytest

from daemon.messages.lines import faults
from planner.domain import Fault, Message, Refusal, joined
from store.config import inputs
from store.database.packing import packed, unpacked
from store.language import Wording
from store.reading.events.redacting import redacted
from store.reading.inbox_files import read_inbox_file
from store.reading.rosters import read_roster
from tests.ward import day, make_folder


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    duties = {"night": {"time": "20:00-08:00", "label": "Nachtdienst"}}
    return inputs.load(inputs.snapshot(make_folder(tmp_path_factory.mktemp("ward"), duties=duties, format=2)))


def workbook(title, cells):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.title = title
    for cell, value in cells.items():
        book.active[cell] = value
    book.create_sheet("Other").append(["x"])
    book.save(data)
    return data.getvalue()


def refusal_of(read, *arguments):
    with pytest.raises(Refusal) as raised:
        read(*arguments)
    return raised.value


def stored(refusal):
    return packed(joined(faults(refusal)))


def in_german(refusal, department=None):
    return Wording("de", department)(unpacked(stored(refusal))[0])


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (
            b"type: absence\nperson: Ada Exampel",
            "Zeile 2, person: „Ada Exampel“ ist keine bekannte Person. Meinten Sie",
        ),
        (b"type: absence\nperson: A\nto: 31.2.2027 10:00", "Zeile 3, to: „31.2.2027 10:00“ gibt es im Kalender nicht."),
        (b"type: absence\nperson: A\nto: Mo 9.3.2027", "Der 9. März 2027 ist ein Dienstag."),
        (
            b"type: absence\nperson: A\nto: 3/4/2027",
            "der 3. April 2027 (2027-04-03) oder der 4. März 2027 (2027-03-04)",
        ),
        (b'[{"type": "absence", "person": "A"}, {"type": "absence"}]', "datei, Ereignis 2: „person“ fehlt."),
        (b"date,A\n2027-03-20,9", "datei, Zeile 2, Zelle B2: „9“ ist weder ein Wunsch noch ein Dienst."),
        (
            workbook("Mai", {"A1": "type", "B1": "person", "A2": "absence"}),
            "datei, Blatt „Mai“, Zeile 2: „person“ fehlt",
        ),
        (workbook("Mai", {"ZZ9000": "x"}), "datei: Das Blatt „Mai“ reicht bis Zeile 9000 und Spalte 702"),
        (b"PK\x03\x04 and no more", "datei: Das ist keine Arbeitsmappe"),
    ],
    ids=lambda value: value if isinstance(value, str) else "bytes",
)
def test_a_fault_is_german_with_its_place(loaded, content, said):
    assert said in in_german(refusal_of(read_inbox_file, "datei", content, loaded, day(1)))


def test_a_fault_in_a_table_is_german(tmp_path):
    files = inputs.snapshot(make_folder(tmp_path, tables={"periods.csv": "from,to\n2027-03-14,2027-03-01\n"}))
    assert in_german(refusal_of(inputs.load, files)).startswith(
        "periods.csv, Zeile 2, Zelle B2: Das Ende am 1. März 2027 liegt vor dem Beginn am 14. März 2027."
    )


def test_a_rosters_notes_and_faults_are_german_with_names_and_labels(loaded):
    words, row = Wording("de", loaded.department), b"2027-03-09,Nachtdienst,Ada\n"
    assert list(map(words, read_roster("plan.csv", b"date,duty,person\n" + row, loaded).notes)) == [
        "plan.csv: Gelesen als Liste mit Datum, Dienst und Person.",
        "„Ada“ wurde gelesen als: Ada Example (A).",
    ]
    refusal = refusal_of(read_roster, "plan.csv", b"date,duty,person\n" + row * 2, loaded)
    assert "Ada Example ist zweimal für Nachtdienst am Di., 9. März eingetragen" in in_german(
        refusal, loaded.department
    )


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"type: migraine\nperson: A", "Die Datei, Zeile 1: „...“ ist keine Ereignisart."),
        (b"type: ilness\nperson: A", "„...“ ist keine Ereignisart."),
        (b"type: absence\nperson: Ada has a migraine", "person: „...“ ist keine bekannte Person."),
        (b"type: absence\nperson: Nobody", "„Nobody“ ist keine bekannte Person."),
        (b"type: absence\nperson: A\nto: after the migraine 10:00", "„...“ ist kein Datum."),
        (b"type: absence\nperson: A\nto: 30 February 2027", "„30 February 2027“ gibt es im Kalender nicht."),
        (b"type: absence\nperson: A\nnote: *migraine", "Der Alias „...“"),
        (b"date,A\n2027-03-20,want migraine", "„...“ ist weder ein Wunsch noch ein Dienst: „...“ ist kein Dienst"),
        (workbook('the "migraine" list', {"A1": "type", "B1": "person", "A2": "absence"}), "Blatt „...“, Zeile 2"),
        (workbook('a" migraine "1', {"ZZ9000": "x"}), "Die Datei: Das Blatt „...“ reicht bis"),
    ],
    ids=lambda value: value if isinstance(value, str) else "bytes",
)
def test_a_kept_receipt_is_german_and_its_data_holds_none_of_the_files_words(loaded, content, said):
    name = "ada-migraine.txt"
    kept = redacted(refusal_of(read_inbox_file, name, content, loaded, day(1)), name, loaded.department)
    assert said in in_german(kept)
    data = zlib.decompress(stored(kept)).decode()
    assert not any(word in data for word in ("migraine", "ilness", '"illness"'))


@pytest.mark.parametrize(
    "message",
    [
        '"migraine" is plain text.',
        Message("cut", '"{text:.8}" is cut short.', text="migraine again"),
        Message("outer", "{inner}", inner=joined([Message("inner", '"{text}"', text='a" migraine "1')])),
        Message("file", "{file} is not read.", file="migraine.txt"),
    ],
)
def test_words_are_taken_out_wherever_a_message_holds_them(loaded, message):
    kept = redacted(Refusal(Fault("migraine.txt, line 1", message)), "migraine.txt", loaded.department)
    assert b"migraine" not in zlib.decompress(stored(kept))
