"""The Streamlit app behind its gate. `streamlit run` finds `app` here, and serves it."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware

from dashboard.server.gate import Gate
from dashboard.visitor.hosting import HOSTING


@asynccontextmanager
async def lifespan(_: st.App) -> AsyncIterator[None]:
    HOSTING.on_start()
    yield


app = st.App(Path(__file__).parents[1] / "app.py", middleware=[Middleware(Gate)], lifespan=lifespan)
