"""The errors and warnings that a user is meant to read."""


class ShockableError(Exception):
    """Bad input or a missing tool. The message is one line: the file, the cause and the mend."""


class ShockableWarning(UserWarning):
    """Something doubtful that did not stop the work."""


def describe(error: ShockableError | OSError) -> str:
    """The line to show for an error, without Python's `[Errno 2]`."""
    if not isinstance(error, OSError) or not error.strerror:
        return str(error)
    return f"{error.filename}: {error.strerror}" if error.filename else error.strerror


def printable(text: str) -> str:
    """Spell out line breaks, terminal escapes and other invisible characters, as in `\\x1b`."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
