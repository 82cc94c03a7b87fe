"""The Streamlit parts that several pages share. Each folder holds one page's own."""
