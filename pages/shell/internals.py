"""All that the Python code takes from outside Streamlit's public interface. Each has a test."""

import io
from typing import Any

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
