"""The Data page. Streamlit runs page.py."""
