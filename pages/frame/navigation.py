"""The pages, in the order of the menu."""

from copy import copy
from functools import cache
from typing import Any

import streamlit as st

TITLES = ("Explore", "Network", "Noise", "Budgets", "Simulate", "Play", "Learn")


def pages() -> list[Any]:
    """Making a page reads the disk, and running one marks it, so each rerun gets copies."""
    return [copy(page) for page in _originals()]


@cache
def _originals() -> list[Any]:
    return [st.Page(f"../{title.lower()}.py", title=title) for title in TITLES]
