"""The Tune page. Streamlit runs page.py."""
