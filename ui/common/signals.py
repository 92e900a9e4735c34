"""`pyqtSignal` under a type that can be called: PyQt's own stub demands an argument that is optional."""

from collections.abc import Callable

from PyQt6.QtCore import pyqtSignal

Signal: Callable[..., pyqtSignal] = pyqtSignal
