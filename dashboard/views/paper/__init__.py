"""The Paper page. Streamlit runs page.py."""
