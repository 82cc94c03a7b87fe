"""Small random edits to a file."""

from hypothesis import strategies as st

PIECES = [*"\"'\n,;[]{}()=&^-#%*/\\ \0.0", "", "1e999", "-1", "9" * 30, "é", "²", "٣", "...", "nan"]
EDIT = st.tuples(st.integers(0, 9999), st.integers(0, 12), st.sampled_from(PIECES))
DAMAGE = st.lists(EDIT, min_size=1, max_size=4)


def damaged(content, edits):
    data = content.encode() if isinstance(content, str) else content
    for place, length, piece in edits:
        start = place % (len(data) + 1)
        data = data[:start] + piece.encode() + data[start + length :]
    return data
