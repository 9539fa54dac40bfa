"""Tells a remark that could change what it stands beside from one that only describes it."""

import re

from store.reading.tables.meaning import qualifies
from store.reading.text import fold

_TAKES_BACK = re.compile(
    r"\?|\u00bd|\b(sick|ill|absent|missed|swap\w*|covered|covering|instead|replac\w+|moved|extended|half|maybe|tbc"
    r"|(not|un) ?(approved|confirmed)|(er)?krank\w*|abwesend|versaumt|entf[ai]\w+|fallt aus|ausfall|ausgefallen"
    r"|gestrichen|\w*tausch\w*|vertret\w+|(an)?statt|verschoben|verlangert|halbe?[rn]?|evtl|vielleicht"
    r"|(am|pm) only|only (am|pm))\b"
)
_EVERYDAY = {"am", "open", "offen", "left"}  # they say something else in a phrase: `am Empfang`, `left wing`
_TIME = re.compile(
    r"\b\d\d?[:.]\d\d\b|\d ?(uhr|[ap]m)\b|\b(from|until|till|ab|bis) (\d|noon|midday|midnight|mitt)"
    r"|^\d\d? ?[-\u2013] ?\d\d? ?h?$"
)


def takes_back(remark: str) -> bool:
    """Whether it cancels, doubts, halves or hands on."""
    text = fold(remark)
    words = set(re.findall(r"[^\W\d]+", text)) - _EVERYDAY
    return qualifies(remark) or bool(_TAKES_BACK.search(text)) or any(map(qualifies, words))


def gives_a_time(remark: str) -> bool:
    return bool(_TIME.search(fold(remark)))
