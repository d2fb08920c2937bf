"""The controller's contacts."""

import manip
import numpy as np
import pytest
from rig import ROOT

FEET = ["lf_foot", "rf_foot", "lh_foot", "rh_foot"]


def test_a_quadruped_shares_its_weight():
    model = manip.Model.load(ROOT / "examples/robots/quadruped.urdf", base=manip.BASE_FLOATING)
    state, controller = manip.State(model), manip.Controller(model)
    state.set([0, 0, 0.3824, 0, 0, 0, 1] + [0, 0.7, -1.4] * 2 + [0, -0.7, 1.4] * 2)
    feet = [controller.add_contact(frame=foot, friction=0.3) for foot in FEET]
    controller.set_contact_surface(feet[0], None, 0.4)
    controller.set_contact_target(feet[0], [0, 0, 40, 0, 0, 0])
    controller.keep_balance(0.02)
    controller.step(state)
    loads = np.array([controller.contact_wrench(foot)[2] for foot in feet])
    assert loads == pytest.approx(32 * 9.81 / 4 + np.array([10, -10, -10, 10]))
    assert controller.balance().static_margin == pytest.approx(0.2)
    controller.enable_contact(feet[0], False)
    controller.step(state)
    assert controller.contact_wrench(feet[0])[2] < loads[0]
    with pytest.raises(manip.Error, match="friction"):
        controller.add_contact(frame=FEET[0], friction=-1)
