"""Background work and the store of results. Nothing here imports Streamlit."""
