"""OpenSignals (BITalino, biosignalsplux): a comment in JSON gives each device's sensors."""

import json
import re
from typing import Any

from shockable.records.text.dialects.plain import Plain


def to_plain(head: list[str]) -> Plain | None:
    if len(head) < 4 or "OpenSignals" not in head[0]:
        return None
    text = head[1][head[1].find("{") : head[1].rfind("}") + 1]
    if head[1].startswith('"'):  # as a spreadsheet saves it
        text = text.replace('""', '"')
    try:
        devices = sorted(json.loads(text).values(), key=lambda device: device.get("position", 0))
        labels = [label for device in devices for label in _labels(device)]
        rates = " ".join(f"fs = {device['sampling rate']}" for device in devices)
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        return None
    return Plain(["#", f"# {rates}", "\t".join(labels), *head[3:]])


def _labels(device: Any) -> list[str]:
    """A row number and digital inputs, and then a column for each sensor."""
    sensors = [re.sub("BIT(REV)?$", "", sensor) for sensor in device["sensor"]]
    first = len(device["column"]) - len(sensors)
    digital = [name if name == "nSeq" else f"{name} status" for name in device["column"][:first]]
    named = zip(device["column"][first:], sensors, strict=True)
    return [*digital, *(f"{column}: {sensor}" for column, sensor in named)]
