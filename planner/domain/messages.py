"""Messages as data: a code and its parameters, which a door can put into other words for its reader."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, Self


class Message(str):
    """Something to tell a person. Its characters are its English wording; `str()` gives them as plain text.

    `code` names it for good, and `template` is the English for `str.format`. Parameters are names, numbers, days and
    other messages. Adding or formatting strings drops the data: nest messages, or use `joined`.
    """

    code: str
    template: str
    params: dict[str, Any]

    def __new__(cls, code: str, template: str, /, **params: Any) -> Self:
        text = template.join(params["parts"]) if code == "joined" else template.format(**params)
        self = super().__new__(cls, with_capital(text) if code == "capitalised" else text)
        self.code, self.template, self.params = code, template, params
        return self

    def __getnewargs_ex__(self) -> tuple[tuple[str, str], dict[str, Any]]:
        return (self.code, self.template), self.params


def joined(parts: Iterable[str], separator: str = "\n") -> Message:
    return Message("joined", separator, parts=[*parts])


def with_capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def capitalised(text: str) -> Message:
    """In whichever language it comes to be read."""
    return Message("capitalised", "{text}", text=text)


def counting(code: str, number: float, one: str, several: str, /, **params: Any) -> Message:
    """A message with a singular and a plural, in which the number is `{count}`."""
    return Message(code, one if number == 1 else several, count=number, **params)


def translatable(template: str) -> str:
    """Marks a template that is not written where it is used, so that it gets into the catalogues."""
    return template


def within(text: object) -> Iterator[Message]:
    """The message, and all that are nested in it. Plain text holds none."""
    if isinstance(text, Message):
        yield text
        for value in text.params["parts"] if text.code == "joined" else text.params.values():
            yield from within(value)


def worded(text: Any, template_for: Callable[[Message], str]) -> Any:
    """The text with each message in it put into the template that is chosen for it. Plain text stays as it is."""
    if not isinstance(text, Message):
        return text
    if text.code == "joined":
        return text.template.join(worded(part, template_for) for part in text.params["parts"])
    said = template_for(text).format(**{name: worded(value, template_for) for name, value in text.params.items()})
    return with_capital(said) if text.code == "capitalised" else said
