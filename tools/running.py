"""How every tool ends: bad input, such as a missing database, gets one line and status 2."""

import sys
import warnings
from collections.abc import Callable
from typing import NoReturn

from shockable.errors import ShockableError, describe


def run(main: Callable[[], int | None]) -> NoReturn:
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    try:
        sys.exit(main())
    except (ShockableError, OSError) as error:
        print(describe(error), file=sys.stderr)
        sys.exit(2)
