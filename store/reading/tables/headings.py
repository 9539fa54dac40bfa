"""The everyday words for the columns of tables and the fields of events, and the rows that are no data."""

import re
from collections.abc import Collection, Sequence

from store.reading.settings import IGNORE, ReadingSettings
from store.reading.text import fold, key, narrowed

# Earlier words win when a table has two of them.
_WORDS = {
    "id": "personid staffid employeeid physicianid staffno staffnumber personalnummer kurzel",
    "name": "fullname physician doctor person employee arzt mitarbeiter surname lastname nachname",
    "email": "mail emailaddress",
    "phone": "telephone tel telefon phonenumber mobile",
    "aliases": "alias",
    "external": "extern",
    "person": "personid staffid employeeid who name physician doctor employee staff arzt mitarbeiter wer",
    "date": "datum day tag",
    "duty": "shift dienst schicht workplace arbeitsplatz",
    "from": "start startdate fromdate datefrom firstday begin von ab beginn",
    "to": "end enddate todate dateto lastday until till through bis ende",
    "kind": "type art",
    "type": "eventtype kind typ art what",
    "with": "partner mit",
    "note": "notes comment comments remark remarks reason bemerkung notiz kommentar grund",
    "by": "reportedby author enteredby",
    "reason": "note comment grund",
    "min": "minimum least",
    "max": "maximum most",
    "days": "day date",
    "wish": "request wunsch",
}
# Not for a file that an earlier release took in, where such a heading is a column of the department's own.
_NEWER_WORDS = {
    "name": "employeename staffname",
    "person": "employeename staffname fullname staffmember mitarbeiterin lastname surname nachname personalnummer",
    "first_name": "vorname givenname",
    "type": "leavetype absencetype typeofleave typeofabsence abwesenheitsart urlaubsart",
    "leave_kind": "leavetype typeofleave urlaubsart",
    "from": "validfrom leavestart firstdate erstertag startdatum eintritt",
    "to": "validto validuntil leaveend lastdate letztertag enddatum austritt",
    "half": "halfday ampm halbertag halbtags tageshalfte",
    "status": "approvalstatus leavestatus requeststatus approval approved decision genehmigt genehmigung entscheidung",
    "day_count": "days numberofdays noofdays totaldays workingdays duration tage arbeitstage urlaubstage dauer",
}
_STAFF_NUMBER = "personalnr persnr"  # the person, or in a table of people the id
_TOTAL = re.compile(r"(grand |sub-?)?(totals?|sum|summe|gesamt|gesamtsumme|insgesamt|anzahl|count|average)\b.{0,40}")
_REMARK = re.compile(
    r"[#*]|//|[-=_:+ ]{3,}$|\(?\d+ (rows?|records?)\b|end of |"
    r"(notes?|source|legend|key|stand|hinweis|quelle|legende) ?:|(generated|exported|printed|created|page|seite) "
)


def columns_in(
    headings: Sequence[str], known: Collection[str], reading: ReadingSettings, *, lenient: bool = False
) -> list[str]:
    """For each heading the known column that it stands for, and otherwise the heading itself in lower case."""
    local = {key(heading): "" if column == IGNORE else column for heading, column in reading.columns.items()}
    named = [" ".join(local.get(key(heading), heading).lower().split()) for heading in headings]
    named = named if lenient else [*map(narrowed, named)]
    keys = [key(re.sub(r"\s*[(\[].*[)\]]$", "", heading)) for heading in named]
    exact = {key(column): column for column in known}
    named = [exact.get(heading_key, heading) for heading_key, heading in zip(keys, named, strict=True)]
    # Among events, a staff number is the person and not the event's id.
    numbered = "person" if "person" in known else "id"
    for column in sorted(known, key=lambda column: column != "person"):
        newer = "" if lenient else f"{_NEWER_WORDS.get(column, '')} {_STAFF_NUMBER * (column == numbered)}"
        for word in f"{_WORDS.get(column, '')} {newer}".split():
            if column not in named and word in keys and named[keys.index(word)] not in known:
                named[keys.index(word)] = column
    return named


def is_week(text: str) -> bool:
    """The heading of week numbers."""
    return bool(re.fullmatch(r"(iso|calendar|kalender)?(week|woche|kw|cw|wk)(no|nr|number)?", key(text)))


def is_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(fold(text)))


def is_remark(text: str) -> bool:
    """It is marked as a comment, a ruled line or a footer."""
    return bool(_REMARK.match(fold(text))) and not is_error(text)


def is_error(text: str) -> bool:
    """What a formula leaves when it fails."""
    return text.startswith("#") and bool(re.fullmatch(r"#([A-Z/0]+[!?]|N/A|NV|ERROR|#+)", text))


def is_divider(text: str) -> bool:
    """A line such as `Week 10` between the rows of a list."""
    return bool(re.fullmatch(r"(week|woche|kw|cw) ?\d\d?|[a-z]{3,9} 20\d\d", fold(text)))


def is_prose(text: str) -> bool:
    return len(re.findall(r"[^\W\d]{2,}", text)) >= 3 or bool(re.match(r"[^\W\d]{3,}.*[:=] ", text))
