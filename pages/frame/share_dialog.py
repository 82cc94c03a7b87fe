"""The Share dialog."""

import ipaddress
from urllib.parse import urlsplit

import segno
import streamlit as st

from pages.frame.export_dialog import scenario_button
from pages.panels.controls import say
from pages.shell import bridge, components
from pages.shell.addresses import lesson_address
from pages.shell.session import Session
from solver.scenario import links

MAX_QR = 1200
"""Characters. A denser code does not scan from a projector."""


def share_panel(session: Session) -> None:
    address = bridge.address(session)
    if address == f"?s={links.TOO_LARGE}":
        say("This scenario is too large for a link. Send its file instead.", "hint")
        scenario_button(session.scenario)
        return
    page = st.context.url or ""
    url = page + ((session.page == "Learn" and lesson_address(session.scenario)) or address)
    components.post("link", {"url": url, "copy": True}, visible=True)
    what = "this challenge, without your move" if session.page == "Play" else "the whole scenario"
    say(
        f"The link holds {what}, in {len(url):,} characters. Nothing is stored on the server.",
        "aside",
    )
    if is_local(page):
        say(
            "This link points at localhost, so it opens on this computer only. A colleague can "
            "paste it into Open in their own copy. Or serve yours to the network, and open it by "
            "this computer's name before you share:",
            "hint",
        )
        st.code("sensor-lab --server.address 0.0.0.0   # or: make run ADDRESS=0.0.0.0", "bash")
    if len(url) <= MAX_QR:
        code = segno.make(url, error="l", micro=False).png_data_uri(scale=8, border=4)
        st.html(f'<img class="lab-qr" alt="QR code of the link" src="{code}">')
    else:
        say("The link is too long for a QR code, and some mail programs may cut it.", "aside")
        scenario_button(session.scenario)


def is_local(url: str) -> bool:
    host = urlsplit(url).hostname or ""
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")
    return address.is_loopback or address.is_unspecified
