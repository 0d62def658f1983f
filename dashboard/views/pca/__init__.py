"""The PCA page. Streamlit runs page.py."""
