"""The address of a class server, as a QR code for the projector."""

from html import escape
from urllib.parse import urlencode

import segno
import streamlit as st

from dashboard.visitor import state
from dashboard.visitor.hosting import HOSTING


def invitation_button() -> None:
    if not (HOSTING.addresses and state.session["present"]):
        return
    if st.button("Invite", icon=":material/qr_code_2:", key="invite"):
        _invitation()


def entrance(address: str) -> str:
    """The address with the access code in it, so that a scan needs no typing."""
    return f"{address}/?{urlencode({'code': HOSTING.code})}" if HOSTING.code else address


@st.dialog("Join this class", width="medium")
def _invitation() -> None:
    address = HOSTING.addresses[0]
    if len(HOSTING.addresses) > 1:
        address = st.selectbox("This machine is on several networks", HOSTING.addresses)
    picture = segno.make(entrance(address), micro=False).png_data_uri(scale=16, border=3)
    code = f"<br>Access code: <b>{escape(HOSTING.code)}</b>" if HOSTING.code else ""
    st.html(
        f'<div class="psvd-invitation"><img src="{picture}" alt="QR code of {escape(address)}">'
        f"<p>{escape(address)}{code}</p></div>"
    )
