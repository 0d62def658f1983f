"""Where the dashboard and its assets are: inside the package when installed, beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
APP_ROOT = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent
ASSETS = APP_ROOT / "assets"

OPEN_FILE = "PSVD_OPEN"  # the environment variable by which `psvd FILE` hands its file to the dashboard
