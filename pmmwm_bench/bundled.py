"""Files that live at the top of the repository and are copied into the wheel."""

from pathlib import Path


def bundled(relative: str) -> Path:
    package = Path(__file__).parent
    installed = package / "data" / relative
    return installed if installed.exists() else package.parent / relative
