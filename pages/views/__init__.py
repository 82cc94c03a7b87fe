"""From results to pictures, charts and HTML. Nothing here imports Streamlit."""
