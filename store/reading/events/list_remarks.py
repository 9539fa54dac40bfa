"""Words and marks round a list of leave that could change what its rows mean, and that no field takes up."""

import re

from store.reading.text import fold, key
from store.reading.values.dates import both_ends

_NOT_APPROVED = re.compile(
    r"\b(reject|refus|declin|denied|cancel|withdr[ae]w|delet|remov|revok|revers|postpon|pending|awaiting|tentativ"
    r"|provisional|unconfirmed|unapproved|abgelehnt|ablehnung|storn|zuruckgezogen|abgesagt|geloscht|losch|widerruf"
    r"|entfallt|gestrichen|verschoben|beantragt|ausstehend|vorlaufig|vorbehalt|ungenehmigt)"
    r"|\b(not|nicht|no|keine?|to be|subject to)( \w+){0,2} "
    r"(approv|grant|confirm|taken|genehm|bewillig|bestatig|genommen)"
    r"|\b(open|offene?) (leave|requests?|urlaub|antrag)|\b(approval|genehmigung) (\w+ )?(open|offen|fehlt|steht)"
)
_PART = re.compile(
    r"\b(vormittag|nachmittag|halbtag|halbe?[rn]?\b|halfte|half(days?)?\b(?![ -]term)"
    r"|mornings?\b|afternoons?\b|stundenweise)"
    r"|(?<![\d.,])(0[.,]\d+|\d*[.,](5|25|75) ?(d|t)(ays?|age?|\b))"
    r"|\b(am|pm) only|\bonly (am|pm)\b|\d ?(uhr|pm|am$|std|stunden|hours?)\b|\b\d\d?:\d\d\b|\b1/2\b(?!/)|\u00bd"
    r"|\b(bis|ab|until|till|from|through|to|except|ausser|ohne|nur|only|back|zuruck)( \w+)? \d"
    r"|\b(bis|ab|until|till|except|ausser|nur|only) (\w+(day|tags?)|mittwochs?|mittags?|noon)\b"
)
_TICKS = {"x", "y", "j", "n", "yes", "no", "ja", "nein", "true", "false", "wahr", "falsch"}
_DECISIVE = re.compile(r"\b(action|aktion|operation|anteil|umfang|share|portion|fraction|valid|gultig|active|aktiv)\b")
_HARMLESS = re.compile(r"paid|bezahlt|attach|anhang|balance|rest|saldo|anspruch|entitle|\bfte\b|contract|notif|inform")


def range_ends(text: str) -> tuple[str, str] | None:
    """The first and last day of a range. In `8.3.-12.3.2027` the year is that of both."""
    return both_ends(re.sub(r"^(\d\d?\.\d\d?\.)(?= ?(?:[-\u2013]|bis) ?\d\d?\.\d\d?\.(\d{2,4})$)", r"\1\2", text))


def doubts_approval(text: str) -> bool:
    """For a title, or the name of a sheet or a file."""
    return bool(_NOT_APPROVED.search(fold(text[:500]).replace("_", " ")))


def changes_leave(remark: str) -> bool:
    """Whether it speaks of approval, of a part of a day, or of another start or end."""
    return doubts_approval(remark) or bool(_PART.search(fold(remark[:500])))


def could_change_leave(heading: str, texts: set[str]) -> bool:
    """For a column that is no field. A tick under an unknown heading may mean anything, so it is not passed over."""
    if any(range_ends(text) or (changes_leave(text) and not re.match(r"\d[-\d./]{5}", text)) for text in texts):
        return True
    if _HARMLESS.search(heading := fold(heading).replace("_", " ")):
        return False
    is_ticked = all(key(text) in _TICKS or text in ("0", "1", "\u2713", "\u2714") for text in texts)
    is_a_share = any(re.fullmatch(r"\d\d?([.,]\d+)? ?%|0?[.,]\d*[1-9]0*|-\d+([.,]\d+)?", text) for text in texts)
    return is_ticked or is_a_share or doubts_approval(heading) or bool(_DECISIVE.search(heading))
