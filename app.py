"""Sensor Placement Lab. Start it with `streamlit run app.py`."""

import sys
from pathlib import Path

import streamlit as st

# With the router outside this folder, a first request for any page goes through it.
ROUTER = Path(__file__).resolve().parent / "pages" / "frame" / "router.py"

# Streamlit would add this folder and remove it around each rerun. An import under way in another
# thread can then skip a folder of the list, and fail.
sys.path.append(str(ROUTER.parent))

app = st.App(ROUTER)
