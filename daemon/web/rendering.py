"""The templates, and how they write people, figures and addresses."""

from collections import Counter
from datetime import datetime
from urllib.parse import urlencode

from jinja2 import Environment, PackageLoader, StrictUndefined, pass_context
from jinja2.runtime import Context

from planner.domain import DAY
from planner.model import Department
from store.exports.view import shortfalls
from store.language import with_filters


def address(path: str, **query: object) -> str:
    """Empty values are left out, and a list repeats its name."""
    given = urlencode({name: value for name, value in query.items() if value}, doseq=True)
    return f"{path}?{given}" if given else path


def minute(moment: datetime) -> str:
    """As a field's value."""
    return moment.isoformat(timespec="minutes")


def signed(number: float) -> str:
    return f"{number:+.1f}".replace("-", "\N{MINUS SIGN}") if round(number, 1) else "0.0"


@pass_context
def _signed(context: Context, number: float) -> str:
    return str(context["words"].say("{number}", number=signed(number)))


def dialled(phone: str) -> str:
    return "".join(sign for sign in phone.replace("(0)", "") if sign in "+0123456789")


class Names(dict[str, str]):
    """Each person's name by id, with the id added where two share a name."""

    def __init__(self, department: Department) -> None:
        uses = Counter(person.name for person in department.people)
        super().__init__({p.id: p.name if uses[p.name] == 1 else f"{p.name} ({p.id})" for p in department.people})

    def __missing__(self, person: str) -> str:
        return person


templates = Environment(
    loader=PackageLoader("daemon.web"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
with_filters(templates).filters.update(minute=minute, signed=_signed, dialled=dialled)
templates.globals.update(address=address, days_later=lambda day, days: day + DAY * days, shortfalls=shortfalls)
