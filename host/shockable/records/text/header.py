"""What the lines above the data say: column names, units, and perhaps a rate or a gain."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeVar

from shockable.records.labels import is_unit, split_label
from shockable.records.leads import Channel, is_named_ecg, speaks_of_ecg, speaks_of_other_signal
from shockable.records.text import cells
from shockable.records.text.cells import ONE_COLUMN, SPACES
from shockable.records.text.clock import is_stamp
from shockable.records.units import microvolts_in, seconds_in

_TIME_NAME = re.compile(
    r"(?:^|[^a-z])(?:t|ts|tid|tijd|czas|aika|temps|tempo|tiempo|hora|heure|elapsed|epoch|clock)"
    r"(?![a-z])|time|zeit|\u0432\u0440\u0435\u043c\u044f|\u65f6\u95f4|\u6642[\u9593\u523b]"
)
_COUNTER_NAME = re.compile(
    r"(?:sample|row|frame|packet|data)?[\s_]*"
    r"(?:#|n[or]?\.?|num(?:ber)?|id|idx|i|index|counter|nseq|seq\w*|interval)|unnamed: \d+"
)
_FIGURE = r"(\d+(?:[.,]\d+)*(?:e[-+]?\d+)?)"
_SPACED_FIGURE = rf"((?:\d\d?[ '\u00a0\u202f](?=\d{{3}}\b))?{_FIGURE[1:]}"
_UP_TO_FIGURE = r"(?P<between>[^\d\n]{0,24}?)"
_RATE = re.compile(
    r"(?:sampl\w*[\s_-]*(?:rate|freq\w*|at)|abtast\w+|mess(?:rate|frequenz)|[ée]chantillonnage"
    r"|muestreo|campionamento|amostragem|bemonster\w+|próbkowania|vzorkov\w+|näytteenotto\w+"
    r"|örnekleme|дискретизации|サンプ(?:ル|リング)(?:レート|周波数)|[采取][样樣][频頻]?率|샘플링?"
    rf"|(?<![a-z])(?:fs|sfreq|srate)(?![a-z])|^\W*(?:rate|frequency)(?=.*hz)){_UP_TO_FIGURE}"
    rf"{_SPACED_FIGURE}\W*(?P<kilo>k)?|{_FIGURE}\s*(?:samples?\s*(?:/|per )s|sps)"
)
_INTERVAL = re.compile(
    r"(?:(?:sampl\w*[\s_-]*|abtast)(?:intervall?|periode?)|(?:サンプリング|[采取][样樣])(?:[間间]隔|周期)"
    rf"|^\W*(?:intervall?[eo]?|dt|шаг|интервал))[\s:=,;\"']+{_FIGURE}\W*(\w+)"
    rf"|{_FIGURE}\s*(\w+)/sample|'{_FIGURE} (sec)'"
)
_FILTER = re.compile(
    r"filt|notch|pass|mains|band|cut|netz|\b[lh]pf?\b|\bbw\b|\d\s*(?:-|to)\s*\d+\s*hz"
    r"|фильтр|ф[нв]ч|полос|フィルタ|パス|[低高带帶]通|[滤濾]波|필터|통과|pasmo|päästö|suodat|szűrő"
)
_UNIT = re.compile(
    r"(?:units?|einheit|unit[éeà]|unidade?|eenheid|enhe[dt]|jednost?ka|единица|[単单單]位|단위)"
    r"[\s:=,;\"'(\[]+(?:in |are )?([^\s,;\"')\]]+)"
    r"|(?:values|data|samples|amplitudes?|signals?|e[ck]g|werte)[^\d\n]{0,20}? in ([^\s,;\"')\].]+)"
)
_GAIN = re.compile(rf"{_FIGURE}\s*(?:adu|adc units|counts?|lsb|units)s?\s*(?:/|per )\s*(\w+)")
_FACTOR = re.compile(
    r"(?:scal(?:e|ing)[\s_-]*factor|^\W*scal(?:e|ing)|multiplier|skalierung\w*)[\s:=,;\"']+"
    rf"{_FIGURE}[\s,;\"']*$"
)
_CARTS_LOW_PASS_HZ = 150
_HERTZ = re.compile(rf"(?<![\d.,]){_FIGURE}\s*(?:hz|her[tc]|гц|герц|ヘルツ|赫|헤르츠)")
_PHRASE = re.compile(
    r"(?:lead|ableitung|channel|kanal) \w|e[ck]g (?:lead|ableitung|raw|signal|i{1,3}|av[rlf]|v\d)\b"
    r"|(?:raw|filtered) e[ck]g|elapsed time|time stamp|heart rate|sample (?:number|index)",
    re.IGNORECASE,
)
_LINES_ABOVE_DATA = 12
_Stated = TypeVar("_Stated")


class Statements(NamedTuple):
    rates: list[float]
    """More than one settle nothing."""
    unit: str
    gain: tuple[float, str] | None
    """Counts in a unit, and that unit."""
    factor: float | None = None
    """One that the values have been multiplied by, or are yet to be."""
    rate_is_guessed: bool = False
    """It is a figure in hertz, in a title that is not known to speak of the rate or the ECG."""

    @property
    def fs(self) -> float | None:
        return self.rates[0] if len(self.rates) == 1 else None


def is_named_time(column: Channel) -> bool:
    return bool(seconds_in(column.unit) or _TIME_NAME.search(column.name.casefold()))


def is_named_counter(column: Channel) -> bool:
    return column.name != "I" and _COUNTER_NAME.fullmatch(column.name.casefold()) is not None


def looks_like_header(row: Sequence[str]) -> bool:
    columns = [split_label(cell) for cell in row if cell and not is_stamp(cell)]
    return any(is_unit(c.unit) or is_named_ecg(c.name) or is_named_time(c) for c in columns)


def find_columns(above: Sequence[str], delimiter: str, width: int, labelled: bool) -> list[Channel]:
    """A name and a unit for each column. `labelled` rows start with a cell that needs no name."""
    lines = [line for line in above if re.search(r"[^\W_]", line)][-_LINES_ABOVE_DATA:]
    rows = [(_labels(line, delimiter, width, labelled), cells.is_comment(line)) for line in lines]
    fitting = [(row, commented) for row, commented in reversed(rows) if row]
    # Nearest first. A comment is the header only if no other line is, and it looks like one.
    candidates = [row for row, commented in fitting if not commented]
    if not any(map(looks_like_header, candidates)):
        candidates = [row for row, _ in fitting if looks_like_header(row)] or candidates
    else:  # a damaged first row of data lies nearer than the header does
        candidates = [
            row
            for row in candidates
            if looks_like_header(row) or not any(map(cells.is_number, row))
        ]
    if not candidates:
        return [Channel("", "")] * width
    nearest, *further = candidates
    units = [cell.strip("()[] ") for cell in nearest]
    is_units_row = any(map(is_unit, units)) and not any(
        is_named_ecg(unit) and not is_unit(unit) for unit in units
    )
    if further and is_units_row and not any(map(cells.is_number, further[0])):
        names = map(split_label, further[0])
        return [_with_unit(column, unit) for column, unit in zip(names, units, strict=True)]
    return [split_label(cell) for cell in nearest]


def _with_unit(column: Channel, unit: str) -> Channel:
    return Channel(
        column.name, unit if is_unit(unit) else split_label(f"({unit})").unit or column.unit
    )


def _labels(line: str, delimiter: str, width: int, labelled: bool) -> list[str] | None:
    """The line as one label a column, if it can be cut so. A header may have its own delimiter."""
    text = re.sub(r"^(?:[#%]+|//)(?![,;\t]) *", "", line.lstrip(" "))
    if delimiter == ONE_COLUMN:
        is_statement = re.search(r"[:=]|[,;\t]\s*\"?\d", text) or _GAIN.match(text.lower())
        is_statement = is_statement or (
            re.search(r"[,;\t]\W*\w", text) and _UNIT.match(text.lower())
        )
        return None if is_statement else [cells.bare(text.strip(",; \t"))]
    cuts = [cells.split_cells(text, other) for other in dict.fromkeys([delimiter, "\t", ";", ","])]
    if delimiter == SPACES:
        words = re.findall(r"\"[^\"]*\"|[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]]| in \S+)*|\S+", text)
        wide = re.split(r"\s{2,}", text.strip())
        cuts = [[cells.bare(cell) for cell in cut] for cut in (wide, words)] + cuts[1:]
        cuts += [_phrases(words), re.split(r"(?<=[)\]])\s+(?![(\[])", text.strip())]
    for cut in cuts:
        if len(cut) >= width and not any(cut[width:]) and sum(map(bool, cut)) >= 1:
            return cut[:width]
    for cut in cuts[: 2 if delimiter == SPACES else 1]:
        if len(cut) > width and delimiter != SPACES and looks_like_header(cut[:width]):
            return cut[:width]  # the rows leave out their empty last cells
        if len(cut) == width - 1 and labelled and looks_like_header(cut):
            return ["", *cut]
        if 0 < len(cut) < width and not labelled and delimiter != SPACES and len(cut) >= width - 1:
            return [*cut, ""]  # the rows end in a delimiter, and the header does not
    return None


def _phrases(words: Sequence[str]) -> list[str]:
    """The words of a header, with those of `ECG Lead II (mV)` or `Elapsed time` kept together."""
    phrases: list[str] = []
    for word in words:
        if phrases and _PHRASE.match(f"{phrases[-1].rpartition(' ')[2]} {word}"):
            phrases[-1] += f" {word}"
        else:
            phrases.append(word)
    return phrases


def find_statements(above: Sequence[str], surely: bool = False) -> Statements:
    """Such as `# fs = 360`, `Sample Rate,512 hertz`, `Unit: mV` and `200 counts/mV`.

    With `surely`, a figure in hertz is a rate only if it is called one.
    """
    lines = [line[:1000].lower() for line in above]
    stated = [found for line in lines for found in _stated_rates(line) if found[1]]
    rates = set(_of_the_ecg(stated))
    is_guessed = False
    if not rates and not surely:
        unfiltered = [line for line in lines if not _FILTER.search(line)]
        figures = [(words, _number(m[1])) for words, m in _clauses(_HERTZ, unfiltered)]
        rates = set(_of_the_ecg([found for found in figures if found[1] >= 100]))
        is_guessed = bool(rates) and not any(_is_of_recording(words) for words, _ in figures)
        rates -= {_CARTS_LOW_PASS_HZ} if is_guessed else set()
    units = _of_the_ecg([(words, m[1] or m[2]) for words, m in _clauses(_UNIT, lines)])
    units += [split_label(line).unit for line in lines if re.search("e[ck]g|amplitude", line)]
    scales = {microvolts_in(unit): unit for unit in units if microvolts_in(unit)}
    gains = {
        (_number(m[1]), m[2]) for line in lines for m in _GAIN.finditer(line) if microvolts_in(m[2])
    }
    factors = (_number(m[1]) for _, m in _clauses(_FACTOR, lines))
    # Statements that disagree settle nothing.
    return Statements(
        sorted(rates),
        scales.popitem()[1] if len(scales) == 1 else "",
        gains.pop() if len(gains) == 1 else None,
        next(filter(lambda factor: factor not in (0, 1), factors), None),
        is_guessed,
    )


def _is_of_recording(words: str) -> bool:
    """`250 Hz` alone, `ECG export, 250 Hz` or `recorded at 250 Hz`."""
    return speaks_of_ecg(words) or bool(re.search(r"^\W*\d|@|\bat\b", words))


def _clauses(pattern: re.Pattern[str], lines: Sequence[str]) -> Iterator[tuple[str, re.Match[str]]]:
    """Each match, with the words that lead up to it."""
    for line in lines:
        start = 0
        for match in pattern.finditer(line):
            yield line[start : match.end()], match
            start = match.end()


def _of_the_ecg(statements: Sequence[tuple[str, _Stated]]) -> list[_Stated]:
    """What is said of the ECG; failing that, what is not said of another signal."""
    left = [(words, value) for words, value in statements if not speaks_of_other_signal(words)]
    own = [value for words, value in left if speaks_of_ecg(words)]
    shared = [value for words, value in statements if speaks_of_ecg(words)]
    return own or shared or [value for _, value in left]


def _stated_rates(line: str) -> Iterator[tuple[str, float]]:
    for words, match in _clauses(_RATE, [line]):
        kilo = match["kilo"] or "khz" in (match["between"] or "")
        figure = match[2] or match[4]
        yield words, (cells.to_number(figure, "") or 0) * 1000 if kilo else _number(figure)
    for words, match in _clauses(_INTERVAL, [] if _RATE.search(line) else [line]):
        figure, unit = filter(None, match.groups())
        interval = (cells.to_number(figure, "") or 0) * (seconds_in(unit) or 0)
        yield words, round(1 / interval, 6) if interval > 0 else 0.0


def _number(figure: str) -> float:
    """`1,000` is a thousand, since no rate or gain is 1; `250.000` is not."""
    return cells.to_number(figure, ".," if re.fullmatch(r"\d[.,]\d{3}", figure) else "") or 0.0
