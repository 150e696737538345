"""Titles such as `CH2: ECG (mV)`, which say what a column of the header `CH1,CH2` holds."""

import re

from shockable.records.text.dialects.plain import TITLE_LINES, Plain

_CHANNEL = r"\b((?:ch(?:an(?:nel)?)?|[ck]anal|ai?n?) ?\d{1,2})\b"
_ENTRY = re.compile(rf"{_CHANNEL} ?[:=]\s*([^\W\d][^,;\t|:=]{{0,40}})(?=$|[,;\t|])", re.IGNORECASE)


def to_plain(head: list[str]) -> Plain | None:
    meanings: dict[str, str] = {}

    def explained(match: re.Match[str]) -> str:
        meaning = meanings.get(_key(match[1]))
        return f"{match[1]}: {meaning}" if meaning else match[1]

    for index, line in enumerate(head[:TITLE_LINES]):
        if entries := _ENTRY.findall(line):
            meanings |= {_key(name): meaning.strip(' "') for name, meaning in entries}
        elif meanings and re.search("[,;\t|]", line):
            header = re.sub(_CHANNEL, explained, line, flags=re.IGNORECASE)
            if header != line:
                return Plain([*head[:index], header, *head[index + 1 :]])
    return None


def _key(name: str) -> str:
    """`Channel 2` is `CH2`."""
    return name[0].lower() + re.sub(r"\D", "", name)
