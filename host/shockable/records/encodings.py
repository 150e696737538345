"""Which encoding some text is in, since few files say."""

import codecs
import re

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Only labels hold other than ASCII, so a code page is known by the labels that it spells.
_CODE_PAGES = {
    "cp1251": "[ЭЕ]КГ|мк?В|Время",  # noqa: RUF001
    "cp932": "μV|心電|時間|ヘルツ",
    "gbk": "μV|心电|时间",
    "cp949": "μV|㎶|심전도|시간",
    "cp950": "μV|心電|時間",
    "cp1253": "μV|ΗΚΓ",
    "cp850": "µV",
}


def likely_encoding(start: bytes) -> str:
    """From a file's first bytes, or from one label."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) // 3 > 10 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        pages = _CODE_PAGES.items()
        found = (page for page, labels in pages if re.search(labels, start.decode(page, "replace")))
        return next(found, "cp1252")
    return "utf-8"


def decode_label(raw: bytes) -> str:
    # The space keeps a last byte from passing for the start of a longer character.
    return raw.decode("ascii" if raw.isascii() else likely_encoding(raw + b" "), "replace")
