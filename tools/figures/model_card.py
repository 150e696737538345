"""The figures of docs/model-card.md."""

from shockable.methods.model import read_model, shipped_model_file


def figures() -> dict[str, str]:
    weights = sum(layer.size for layer in read_model(shipped_model_file()).weights)
    return {"weights": f"{weights:,}"}
