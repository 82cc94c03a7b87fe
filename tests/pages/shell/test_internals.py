"""What the dashboard takes from outside Streamlit's and Plotly's public interfaces."""

import re
from pathlib import Path

import streamlit
from streamlit.testing.v1 import AppTest

ROOT = Path(__file__).parents[3]
WEB = ROOT / "pages" / "views" / "web"
MARKUP = r"data-(?:test|stale|baseweb)[\w-]*"


def files_that_match(pattern, *suffixes):
    files = [path for path in (ROOT / "pages").rglob("*") if path.suffix in suffixes]
    return {
        path.name
        for path in (*files, ROOT / "app.py")
        if re.search(pattern, path.read_text(encoding="utf-8"))
    }


def test_internals_are_used_in_one_file_for_each_language():
    assert files_that_match(MARKUP, ".py", ".js", ".css") == {"streamlit.css", "streamlit.js"}
    private = r"streamlit\.(runtime|web|proto|elements)|\bst\._|\._(data|layout)\b"
    assert files_that_match(private, ".py") == {"internals.py"}


def test_the_installed_streamlit_has_all_the_markup_that_is_relied_on():
    ours = "".join((WEB / f"streamlit.{kind}").read_text("utf-8") for kind in ("css", "js"))
    names = {*re.findall(MARKUP, ours), *re.findall(MARKUP + r'="([\w-]+)"', ours)}
    # A button's id is put together from its kind.
    missing = {name.partition("Button-")[0] for name in names}
    assert len(missing) > 8
    for script in (Path(streamlit.__file__).parent / "static").rglob("*.js"):
        text = script.read_bytes()
        missing = {name for name in missing if name.encode() not in text}
    assert missing == set()


def test_a_taken_upload_leaves_streamlits_memory():
    def page():
        import streamlit as st
        from streamlit.runtime.scriptrunner import get_script_run_ctx
        from streamlit.runtime.uploaded_file_manager import DeletedFile

        from pages.shell.internals import take_upload

        assert take_upload(DeletedFile("taken")) is None
        if file := st.file_uploader("File"):
            context = get_script_run_ctx()

            def held():
                return len(context.uploaded_file_mgr.get_files(context.session_id, [file.file_id]))

            st.text(repr((held(), take_upload(file), held())))

    app = AppTest.from_function(page, default_timeout=120).run()
    app.file_uploader[0].upload("a.csv", b"a,b").run()
    assert app.text[0].value == "(1, b'a,b', 0)"


def test_an_earlier_reruns_poll_is_unknown_to_streamlit():
    def page():
        import streamlit as st
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        from pages.shell.internals import poll_as

        poll_as(st.session_state["name"], lambda: None, 1)
        st.session_state["fragments"] = get_script_run_ctx().fragment_storage

    app, polls = AppTest.from_function(page, default_timeout=120), []
    for name in ("first", "second"):
        app.session_state["name"] = name
        sent = app.run()._last_run_msgs
        polls += [each.auto_rerun.fragment_id for each in sent if each.HasField("auto_rerun")]
    assert [app.session_state["fragments"].contains(poll) for poll in polls] == [False, True]
