"""The core and a model as one header and one source file."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from shockable import __version__
from shockable.device.project import FIRMWARE
from shockable.errors import ShockableError
from shockable.methods.model_source import model_source

CORE = FIRMWARE / "core"
HEADER, SOURCE = "shockable.h", "shockable.c"

_NOTICE = f"/* shockable {__version__}, joined by `shockable export`. Do not edit. */\n"
_INCLUDE = re.compile(r'\s*#\s*include "([^"]+)"')
_CONDITIONAL = re.compile(r"\s*#\s*(if|elif|else|endif)")
_GUARD = re.compile(r"^#ifndef (\w+)\n#define \1$", re.MULTILINE)
_MACRO = re.compile(r"^\s*#\s*define (\w+)", re.MULTILINE)


def build_switches() -> list[str]:
    return re.findall(r"^\s*config (SHK_\w+)", (CORE / "Kconfig").read_text(), re.MULTILINE)


def amalgamate(model: Path | None = None, switches: Sequence[str] = ()) -> dict[str, str]:
    """The text of each file. The header defines the switches, so no compiler flag is needed."""
    _check_choices(model, switches)
    public, private, sources = map(_read_all, ("include/*.h", "src/*.h", "src/*.c"))
    if model is not None:
        sources["model_data.c"] = model_source(model)
    defines = "".join(f"#ifndef {name}\n#define {name}\n#endif\n" for name in switches)
    includer = _Includer(public | private)
    header = includer.expand("".join(f'#include "{name}"\n' for name in public))
    body = includer.expand("".join(_kept_apart(sources)))
    return {
        HEADER: f"{_NOTICE}{defines}{header}",
        SOURCE: f'{_NOTICE}#include "{HEADER}"\n{body}',
    }


def _check_choices(model: Path | None, switches: Sequence[str]) -> None:
    for switch in switches:
        if switch not in build_switches():
            raise ShockableError(
                f"{switch!r} is not a build switch: choose from {', '.join(build_switches())}"
            )
    if "SHK_RULES_ONLY" in switches:
        if "SHK_NO_RULES" in switches:
            raise ShockableError("SHK_RULES_ONLY and SHK_NO_RULES together leave no method")
        if model is not None:
            raise ShockableError(f"{model}: SHK_RULES_ONLY builds no model; leave out one of them")


def _read_all(pattern: str) -> dict[str, str]:
    return {path.name: path.read_text(encoding="utf-8") for path in sorted(CORE.glob(pattern))}


def _kept_apart(sources: dict[str, str]) -> Iterator[str]:
    """Each source, with its macros ended. MISRA's rule 5.9 keeps their other names apart."""
    for file, text in sources.items():
        endings = "".join(f"#undef {name}\n" for name in dict.fromkeys(_MACRO.findall(text)))
        yield f"\n/* ---- {file} ---- */\n{text}{endings}"


class _Includer:
    """Puts each header where it is included, unless it is there already whatever the switches."""

    def __init__(self, headers: dict[str, str]) -> None:
        self._headers = headers
        self._present: list[set[str]] = [set()]  # one for each open #if

    def expand(self, text: str) -> str:
        return "".join(self._lines(text, guarded=False))

    def _lines(self, text: str, guarded: bool) -> Iterator[str]:
        depth = 0
        for line in text.splitlines(keepends=True):
            if include := _INCLUDE.match(line):
                yield from self._header(include[1])
                continue
            yield line
            if conditional := _CONDITIONAL.match(line):
                word = conditional[1]
                depth += word == "if"
                if depth > guarded:  # a header's guard is no condition
                    if word != "if":
                        self._present.pop()
                    if word != "endif":
                        self._present.append(set())
                depth -= word == "endif"

    def _header(self, name: str) -> Iterator[str]:
        if not any(name in scope for scope in self._present):
            self._present[-1].add(name)
            text = self._headers[name]
            yield from self._lines(text, guarded=_GUARD.search(text) is not None)
