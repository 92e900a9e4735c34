"""The status bar, the topology and the strip of sliders."""

FRAME = {
    "nodes": [
        {"name": "Plate", "type": "box", "size": [4, 4, 1]},
        {"name": "Hole", "type": "box", "size": [2, 2, 3], "translate": [1, 1, -1]},
    ],
    "formulas": {"frame": "Plate - Hole"},
}


def test_play_runs_until_it_is_stopped(user):
    user.open()
    controls = user.window.controls
    user.click(controls.play)
    user.until(lambda: controls.explode.value() > 5)
    user.click(controls.play)
    assert not controls.playing and user.view.style.explode > 0


def test_topology_and_status(user):
    user.open(FRAME)
    user.tab("Topology")
    panel = user.window.topology
    user.until(lambda: panel.facts.get("Result", {}).get("Volume") == "12")
    result = panel.facts["Result"]
    assert (result["Euler characteristic"], result["Genus of each shell"], result["Bounding box"]) == (
        "0",
        "1",
        "4 × 4 × 1",
    )
    assert set(panel.facts["Checks"].values()) == {"✓"}
    status = user.window.status
    user.until(lambda: "volume 12" in status.measures.text() and "closed ✓" in status.measures.text())
    assert (
        "12 mm³" in status.measures.text()
        and "closed ✓" in status.measures.text()
        and "moved" not in status.accuracy.text()
    )


def test_the_status_says_how_far_snapping_moved(user):
    boxes = [
        {"name": "A", "type": "box", "size": 1},
        {"name": "B", "type": "box", "size": 1, "translate": [1.001, 0, 0]},
    ]
    user.open({"nodes": boxes})
    user.set_property("tolerance", "0,01")
    user.settle()
    assert "moved 0.001 mm" in user.window.status.accuracy.text() and user.engine.result.bodies == 1
