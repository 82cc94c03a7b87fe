"""The names under which a node's attributes are known, in a file and in a networkx graph."""

import re
from functools import lru_cache

LABELS = ("label", "name", "nodename", "sharedname")
AMOUNTS = {
    "placement_costs": (
        "placement cost",
        ("placementcost", "sensorcost", "placecost"),
        ("cost", "h"),
    ),
    "attack_costs": ("attack cost", ("attackcost", "removalcost"), ("f",)),
    "sensor_noise": ("sensor noise", ("sensornoise", "noisevariance"), ("noise", "variance")),
}
"""For each field: its words, the keys that surely mean it, and the keys that may."""

_YES = ("1", "1.0", "true", "yes", "y", "x")


@lru_cache(maxsize=1024)
def key_of(name: str) -> str:
    """A column's or attribute's name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())


def is_yes(value: object) -> bool:
    return str(value).strip().lower() in _YES
