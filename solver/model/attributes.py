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

MARKS = {
    "input": ("input", "isinput"),
    "input_variance": ("inputvariance", "inputnoise"),
    "sensors": ("sensor",),
    "forbidden": ("forbidden", "forbiddensite"),
    "installed": ("installed", "installedsensor"),
}
"""For each part that a node can play: the keys that mean it."""

_UNIT = re.compile(r"\s*(\([^()]*\)|\[[^\[\]]*\]|[€$£¥])\s*$|[\s_]+(in[\s_]+)?k?(eur|usd|gbp|chf)$")
_TRUTH = {
    **dict.fromkeys(["1", "1.0", "true", "yes", "y", "x", "wahr", "ja", "vrai", "oui", "✓"], True),
    **dict.fromkeys(["0", "0.0", "false", "no", "n", "-", "falsch", "nein", "faux", "non"], False),
}


@lru_cache(maxsize=1024)
def key_of(name: str) -> str:
    """A column's or attribute's name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())


@lru_cache(maxsize=1024)
def node_key(name: str) -> str:
    """A column's name without its unit.

    >>> node_key("Placement cost (EUR)"), node_key("x [m]"), node_key("attack_cost_usd")
    ('placementcost', 'x', 'attackcost')
    """
    return key_of(_UNIT.sub("", name[:200].lower())) or key_of(name)


def truth_of(cell: object) -> bool | None:
    return _TRUTH.get(str(cell).strip().lower())
