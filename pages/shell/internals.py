"""All that the Python code takes from outside Streamlit's public interface. Each has a test."""

from typing import Any

from streamlit.runtime.scriptrunner import get_script_run_ctx


def take_upload(file: Any) -> bytes:
    """An uploaded file's bytes. Streamlit would keep its own copy until the visitor has left."""
    if context := get_script_run_ctx():
        files: Any = context.uploaded_file_mgr
        files.remove_file(context.session_id, file.file_id)
    return bytes(file.getvalue())
