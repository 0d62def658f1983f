"""Buttons whose files are made only when they are asked for."""

from collections.abc import Callable

import pandas as pd
import streamlit as st

from psvd.analysis import tables


def button(label: str, make: Callable[[], bytes | str], name: str, mime: str) -> None:
    st.download_button(
        label, make, name, mime, on_click="ignore", icon=":material/download:", key=f"download_{name}"
    )


def csv_button(label: str, table: Callable[[], pd.DataFrame], name: str) -> None:
    button(label, lambda: tables.to_csv(table()), f"{name}.csv", "text/csv")
