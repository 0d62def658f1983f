"""The Learn page. Streamlit runs page.py."""
