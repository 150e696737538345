"""What it takes for today's output to serve a program that was written for the release's."""

import pytest

# Keys that tell the items of a list apart, so that the list may gain items.
_IDENTITIES = ("stage", "change", "name", "noise", "snr_band", "snr_db", "scale", "rung")


def assert_holds(now, released, free=(), tolerance=1e-9, where="", values=True):
    """Every key is still there, with its value. Under a `free` key, only types must hold."""
    if isinstance(released, dict):
        assert isinstance(now, dict), where
        for key, value in released.items():
            assert key in now, f"{where}.{key} is gone"
            held = values and key not in free
            assert_holds(now[key], value, free, tolerance, f"{where}.{key}", held)
    elif isinstance(released, list):
        assert isinstance(now, list), where
        for index, (ours, theirs) in enumerate(_pairs(now, released, values, where)):
            assert_holds(ours, theirs, free, tolerance, f"{where}[{index}]", values)
    elif not values:
        assert released is None or _kind(now) is _kind(released), where
    elif isinstance(released, float):
        assert now == pytest.approx(released, rel=tolerance, abs=tolerance), where
    else:
        assert (type(now), now) == (type(released), released), where


def _kind(value):
    return float if type(value) is int else type(value)


def _pairs(now, released, values, where):
    first = released[0] if released else None
    keys = [key for key in _IDENTITIES if isinstance(first, dict) and key in first]
    names = [tuple(item[key] for key in keys) for item in released]
    if keys and len(set(names)) == len(names):
        by_name = {tuple(item.get(key) for key in keys): item for item in now}
        assert set(names) <= set(by_name), where
        return zip((by_name[name] for name in names), released, strict=True)
    assert len(now) == len(released) if values else now or not released, where
    return zip(now, released, strict=False)
