"""A model as C source."""

import hashlib
import textwrap
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from shockable.methods.model import read_model

SOURCE_START = "/* Written by `shockable train`"
_SOURCE = """\
{start}; do not edit. It takes the place of the core's src/model_data.c.
 * SHA-256 of the model file: {digest} */
#include "shockable_model.h"

#ifndef SHK_RULES_ONLY

{guard}const shk_model shk_default_model = {{
    {format}u,
    0x{checksum:08X}u,
    0x{answer:08X}u,
    {{
{biases}
    }},
    {{
{weights}
    }},
}};

#endif
"""
# An older core lacks this macro, so it fails to compile a model that it would only refuse.
_GUARD = "SHK_DESCRIBED_MODEL "


def model_source(model_file: Path) -> str:
    """Numbers alone go into the source, so no text from a file can become code."""
    model = read_model(model_file)
    checksum, answer, biases, weights = model.core_fields()
    return _SOURCE.format(
        start=SOURCE_START,
        digest=hashlib.sha256(model_file.read_bytes()).hexdigest(),
        format=model.description.format,
        guard="" if model.description.format == 1 else _GUARD,
        checksum=checksum,
        answer=answer,
        biases=_numbers(biases),
        weights=_numbers(weights),
    )


def _numbers(values: NDArray[Any]) -> str:
    text = " ".join(f"{value}," for value in values.tolist())
    return textwrap.indent(textwrap.fill(text, 92, break_on_hyphens=False), " " * 8)
