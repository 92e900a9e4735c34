"""What the window offers while a result has no atoms."""

import pytest
import trimesh
from larviz_ui.worker.messages import Arranged, Failure


@pytest.fixture
def without_atoms(user, monkeypatch):
    """The atoms' worker answers as it does for a scene that would not fit, until a group is sealed."""
    link = user.engine.driver.atoms
    deliver = link.deliver

    def refuse(message):
        if isinstance(message, Arranged) and not any(node.sealed for node in user.document.scene.walk()):
            message = Failure(message.number, "The atoms would be too many.", too_many=True)
        deliver(message)

    monkeypatch.setattr(link, "deliver", refuse)
    return user


def test_a_result_is_measured_and_exported_without_atoms_and_sealing_brings_them(without_atoms):
    user = without_atoms
    bars = [{"name": f"B{k}", "type": "box", "size": 2, "translate": [k, 0, 0]} for k in range(3)]
    nodes = [{"name": "Bars", "type": "group", "children": bars}, {"name": "C", "type": "box", "size": 1}]
    user.open({"nodes": nodes, "formulas": {"part": "Bars - C", "bars": "Bars"}})
    banner, status = user.window.banners.state, user.window.status
    user.until(lambda: "volume 15 mm³" in status.measures.text() and "closed ✓" in status.measures.text())
    assert user.engine.algebra is None and "too many" in user.message
    with user.answering(user.folder / "all.stl"):
        user.choose("File", "Export All")
    user.until(lambda: "Wrote" in user.message)
    assert [round(trimesh.load(user.folder / f"all_{name}.stl").volume) for name in ("part", "bars")] == [15, 16]
    assert banner.button.text() == "Seal groups"
    user.click(banner.button)
    assert user.volume == 15 and user.engine.algebra.solids == ("Bars", "C") and not banner.isVisible()


def test_the_status_says_when_a_surface_is_not_closed(user, monkeypatch):
    user.open()
    monkeypatch.setattr(type(user.engine.part), "closed", False)
    user.document.switch("both")
    user.until(lambda: "NOT closed" in user.window.status.measures.text())
