"""The yardstick: a Streamlit app with one slider and one chart."""

import plotly.graph_objects as go
import streamlit as st

value = st.slider("value", 0, 1000, 0)
st.plotly_chart(go.Figure(go.Scatter(y=[0, value, 1]), {"title": {"text": f"value {value}"}}))
