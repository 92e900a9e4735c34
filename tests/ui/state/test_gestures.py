"""The result follows a gesture, and atoms keep what an edit does not take from them."""

import numpy as np
import pytest

from larviz import Node
from larviz.exact.affine import Affine
from larviz.scene import edit


def shifted(gesture, x):
    return edit.transform(gesture.start, ["B"], Affine.translation([x, 0, 0]))


def drawn_volume(user):
    """Of the triangles that VTK holds."""
    corners = [actor.points[actor.cells] for actor in (user.stage.body.faces, user.stage.moving.faces) if actor.visible]
    return round(float(np.linalg.det(np.concatenate(corners)).sum()) / 6, 9)


def test_a_gesture_is_drawn_as_it_goes_and_ends_as_one_step(user):
    user.open()
    gesture = user.window.session.gesture("Move")
    for x in (0.5, -0.25):
        gesture.show(shifted(gesture, x))
        user.until(lambda x=x: user.view.live and drawn_volume(user) == 7 + x)
    assert user.document.scene is gesture.start and not user.message
    gesture.finish()
    assert drawn_volume(user) == 6.75, "the old result does not come back while the new one is built"
    assert user.volume == 6.75 and user.view.live is None and user.document.history.count() == 1


def test_a_solid_that_a_gesture_adds_is_drawn_and_outlined_until_it_is_given_up(user):
    user.open()
    gesture = user.window.session.gesture("Place")
    for x in (0.1, 0.3):
        scene = edit.add(gesture.start, Node("Pit", "box", {"size": 0.5, "translate": [x, 0, 0]}))
        gesture.show(edit.set_formula(scene, "cut", "A - B - Pit"))
        user.until(lambda x=x: user.view.selected and user.view.selected.bounds is not None and user.view.live)
        assert drawn_volume(user) == 6.875 and user.view.selected.bounds[0, 0] == pytest.approx(x)
    gesture.cancel()
    assert user.view.live is None and user.area(user.stage.body.faces) == 24 and not user.engine.busy


def test_atoms_follow_a_gesture_in_their_view_and_come_back_if_it_is_given_up(user):
    user.open()
    user.view.set_view("atoms")
    gesture = user.window.session.gesture("Move")
    gesture.show(shifted(gesture, 5))
    user.until(lambda: user.engine.algebra.atom_count == 2)
    gesture.show(shifted(gesture, 6))
    gesture.cancel()
    assert user.volume == 7 and user.engine.algebra.atom_count == 3 and not user.message


def test_an_undo_ends_a_gesture(user):
    user.open()
    user.document.edit("Grow", edit.set_fields(user.document.scene, "A", size=3))
    gesture = user.window.session.gesture("Move")
    gesture.show(shifted(gesture, 0.5))
    user.document.history.undo()
    gesture.finish()
    assert not gesture.open and user.volume == 7 and not user.document.modified


def test_a_stream_of_edits_shows_results_before_it_ends(user, long_job):
    user.open({"nodes": long_job["nodes"][:12]}, wait=False)
    turns = iter(range(1, 10**6))

    def edit_again():
        user.document.edit("Turn", edit.set_fields(user.document.scene, "C0", rotate=[next(turns) / 100, 0, 0]))
        return user.view.picture and len(user.view.picture.body.triangles)

    user.until(edit_again)


def test_untouched_atoms_keep_their_colours_and_stay_selected_or_hidden(user):
    user.open()
    places = [(0.5, 0.5, 0.5), (1.5, 1.5, 1.5), (2.5, 2.5, 2.5)]

    def colors():
        return [tuple(user.view.colors.atoms("atom")[user.atom(*place)]) for place in places]

    before, numbers = colors(), [user.atom(*place) for place in places]
    user.view.mark(numbers[1:])
    user.view.set(hidden=frozenset(numbers[:1]))
    first = Node("First", "box", {"size": 1, "translate": [2.7, 2.7, 2.7]})
    user.document.edit(
        "Add", edit.add(user.document.scene, [Node("Far", "box", {"size": 1, "translate": [-5, 0, 0]}), first], None, 0)
    )
    user.settle()
    assert [user.atom(*place) for place in places] != numbers and colors() == before
    assert len(np.unique(user.view.colors.atoms("atom"), axis=0)) == 7
    assert user.view.marked.tolist() == [user.atom(*places[1])], "the atom that was cut is selected no more"
    assert user.view.style.hidden == {user.atom(*places[0])}


def test_a_section_is_laid_on_any_plane_and_tilts_in_place(user):
    user.open()
    user.view.set_section(np.array([1.5, 1.5, 1.5]), np.array([1, -3, 2]))
    assert user.view.section.normal == pytest.approx(np.array([1, -3, 2]) / 14**0.5)
    user.view.set(section_tilt=(5.0, -70.0))
    assert user.view.section.heights(np.array([1.5, 1.5, 1.5])) == pytest.approx(0)
