"""All that the Python code takes from outside Streamlit's public interface. Each has a test."""

import io
from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx


def take_upload(file: Any) -> bytes | None:
    """An uploaded file's bytes. Streamlit would keep its own copy until the visitor has left.

    None if there is no file, or if it was taken before: a rerun that was already on its way then
    finds a placeholder in the uploader, and calls its callback again.
    """
    if not isinstance(file, io.BytesIO):
        return None
    upload: Any = file
    if context := get_script_run_ctx():
        files: Any = context.uploaded_file_mgr
        files.remove_file(context.session_id, upload.file_id)
    return file.getvalue()


def poll_as(name: str, poll: Callable[[], None], seconds: float) -> None:
    """Have the browser call `poll` at intervals, until the next whole rerun.

    Streamlit knows a fragment by its name, and discards what a rerun has not yet sent if a poll
    arrives just as that ends. Under a new `name`, an earlier rerun's late poll is ignored.
    """
    poll.__qualname__ = name
    st.fragment(poll, run_every=seconds)()
