"""Sensor Placement Lab. Start it with `streamlit run app.py`."""

import streamlit as st

# With the router outside this folder, a first request for any page goes through it.
app = st.App("pages/shell/main.py")
