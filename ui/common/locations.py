"""Where the shipped files are, and where the user's settings and autosaves go."""

import os
from pathlib import Path

from PyQt6.QtCore import QSettings, QStandardPaths

from ..style.theme import ASSETS

EXAMPLES = ASSETS / "examples"


def config_folder() -> Path:
    """$LARVIZ_CONFIG_DIR, or the platform's place."""
    usual = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericConfigLocation)
    return Path(os.environ.get("LARVIZ_CONFIG_DIR") or Path(usual) / "larviz")


def open_settings() -> QSettings:
    return QSettings(str(config_folder() / "settings.ini"), QSettings.Format.IniFormat)
