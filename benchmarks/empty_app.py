"""The least that Streamlit can do in answer to a click: the peer of the latency benchmark."""

import streamlit as st

st.session_state["runs"] = st.session_state.get("runs", 0) + 1
st.button("Rerun")
st.text(st.session_state["runs"])
