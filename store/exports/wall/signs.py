"""The signs of the wall plan, and what its legend says of them."""

from store.exports.wall.table import Entry
from store.language import Wording


class Signs:
    """In one language. A pair is a sign as it is drawn, and its meaning."""

    def __init__(self, words: Wording) -> None:
        self._words = words
        self.states = {
            "away": Entry(words.say("away"), "away", brief="\N{MULTIPLICATION SIGN}"),
            "after call": Entry(words.say("after call"), "after-call", brief=words.say("ac")),
            "free": Entry(words.say("free"), "free", brief="\N{EN DASH}"),
        }
        self.unplaced = Entry(words.say("no workplace"), "short", brief="!")
        self.shaded = Entry(words.say("shaded"), "off"), words.say("weekend or holiday")
        lack = words.say("{present} of {least}", present=3, least=4)
        self.short = Entry(f"! {lack}", "short"), words.say("below its least, or its skill mix")
        self.hint = Entry(self.wanted(5), "hint"), words.say("enough, but fewer than wanted")
        marks = Entry("*", "changed"), Entry(words.say("underlined"), "underlined")
        self.changed = [(mark, words.say("changed since publication")) for mark in marks]

    def wanted(self, people: int) -> str:
        return self._words.say("{n} wanted", n=people)
