"""Checks the shared solutions of `problems` against textbook ones, and the verdicts of accuracy.py.

Usage: python scripts/test_accuracy.py
"""

import math
import unittest

import numpy as np
from accuracy import Reading, Score, Trial
from problems import generate, waveforms
from problems.eccentric import Eccentric
from problems.fins import CrossSection
from problems.problem import Draw, Value
from problems.radiosity import effective_area, on_bands
from problems.spots import HeatedDisc
from problems.stack import Layer, Stack
from scipy.integrate import quad
from scipy.special import erfc, erfcx, j0, jn_zeros


class References(unittest.TestCase):
    def assert_close(self, actual: object, expected: object, share: float = 1e-8) -> None:
        np.testing.assert_allclose(np.asarray(actual), np.asarray(expected), rtol=share)

    def test_a_thick_slab_is_a_half_space(self) -> None:
        slab = Stack("slab", [0, 1e4], [Layer(1, 1)], 0)
        times = np.geomspace(0.1, 1e4, 6)
        self.assert_close(slab.step_response(0.5, math.inf, 0, times).temperature, erfc(0.25 / times**0.5))
        self.assert_close(slab.step_response(0, 3, 0, times).temperature, 1 - erfcx(3 * times**0.5))

    def test_a_quenched_cylinder_and_sphere_follow_their_series(self) -> None:
        time = np.array([0.02])
        zeros = jn_zeros(0, 40)
        cylinder = Stack("tube", [1, 0.3, 0], [Layer(1, 1)] * 2, 0).step_response(1, math.inf, 0, time)
        self.assert_close(cylinder.flux, 2 * np.exp(-(zeros**2) * time).sum())
        zeros = math.pi * np.arange(1, 40)
        sphere = Stack("sphere", [1, 0], [Layer(1, 1)], 0).step_response(1, math.inf, 0, time)
        self.assert_close(sphere.flux, 2 * np.exp(-(zeros**2) * time).sum())

    def test_a_transient_mode_settles_to_the_steady_one(self) -> None:
        for shape in ("slab", "tube", "ring", "sphere"):
            stack = Stack(shape, [1, 1.5, 3], [Layer(2, 1, resistance=0.3), Layer(5, 2)], 4)
            late = stack.step_response(2, None, 3, np.array([100.0]))
            self.assert_close(np.ravel(late), stack.response(2, None, 3))

    def test_resistances_add(self) -> None:
        stack = Stack("sphere", [3, 2, 1], [Layer(2, resistance=0.3), Layer(5)], 4)
        resistance = (1 / 2 - 1 / 3) / 2 + 0.3 / 2**2 + (1 - 1 / 2) / 5 + 1 / 4
        self.assert_close(stack.response(3, None).temperature, 3**2 * resistance)

    def test_a_small_spot_sees_a_half_space(self) -> None:
        def peak(gaussian: bool, spot: float) -> float:
            stack = Stack("slab", [0, 1], [Layer(1)], math.inf)
            return HeatedDisc(stack, 1, spot, gaussian, held_rim=True).rise(0, 0) / spot

        # The walls' effect is in proportion to the spot's size, so it can be extrapolated away.
        self.assert_close(2 * peak(False, 2e-3) - peak(False, 4e-3), 1, 1e-7)
        self.assert_close(2 * peak(True, 1e-4) - peak(True, 2e-4), math.sqrt(math.pi / 2))

    def test_a_fin_s_modes_sum_to_one(self) -> None:
        section = CrossSection(is_pin=True, biot=1)
        self.assert_close(section.roots[0], 1.2558, 1e-4)
        self.assert_close(section.total(j0(section.roots / 2)), 1, 1e-7)

    def test_images_hold_both_faces_at_their_potentials(self) -> None:
        for planar in (True, False):
            gap = Eccentric(planar, inner=0.5, outer=1, offset=0.49)
            self.assert_close(gap.potential(0.3, 0.89), 1)
            self.assert_close(1 + gap.potential(0.6, -0.8), 1)
        self.assert_close(Eccentric(True, 0.5, 1, 0.4).shape_factor(1), 2 * math.pi / math.acosh(1.25 - 0.16))

    def test_radiosity_has_the_black_and_the_shallow_limit(self) -> None:
        self.assert_close(effective_area([(0, 0), (1, 0), (0.5, 9), (0, 9)], 0, 1, planar=False), math.pi)
        self.assert_close(
            effective_area([(0, 0), (1, 0), (1, 1e-4), (0, 1e-4)], 0, 0.5, False), math.pi / 2, 1e-3
        )

    def test_radiosity_matches_the_sphere_and_the_white_limit(self) -> None:
        arc = [(math.sin(angle), -math.cos(angle)) for angle in np.linspace(0.5, math.pi, 800)]
        apparent = 0.3 / (0.3 + 0.7 * (1 - math.cos(0.5)) / 2)
        area = on_bands([(0, arc[0][1]), *arc], 0, 0.3, planar=False, count=1)
        self.assert_close(area, apparent * math.pi * math.sin(0.5) ** 2, 1e-6)
        # A nearly white groove emits all that its walls do.
        groove = [(-1.0, 0.0), (1, 0), (1, 3), (-1, 3), (-1, 0)]
        self.assert_close(effective_area(groove, 0, 1e-7, planar=True), 8e-7, 1e-5)

    def test_duhamel_s_integral_matches_abel_s(self) -> None:
        pulse = waveforms.gaussian(Draw(1), width=2)
        centre = pulse.peak_window[0]
        abel = quad(lambda root: 2 * math.exp(-((0.7 - root**2) ** 2) / 2), 0, 4)[0]
        self.assert_close(pulse.response(lambda t: 2 * np.sqrt(t), centre + 0.7), abel)

    def test_a_problem_depends_on_its_seed_and_index_alone(self) -> None:
        first = generate(1, 7).model
        self.assertNotEqual(generate(2, 7).model, first)
        self.assertEqual(generate(1, 7).model, first)


class Verdicts(unittest.TestCase):
    def verdicts(self, *errors: tuple[float, float | None]) -> list[bool]:
        """Judges one problem for each true and stated error, against a goal of 1."""
        value = Value(exact=0, scale=1000, share=1e-3)
        trials = [Trial(0, "", readings=[Reading("", value, true, stated)]) for true, stated in errors]
        return list(Score(trials).criteria().values())

    def test_each_criterion_can_fail_alone(self) -> None:
        good = [(0.5, 0.6)] * 99
        self.assertEqual(self.verdicts(*good, (2, 2)), [True, True, True])
        self.assertEqual(self.verdicts(*good, (2, 2), (2, 2)), [False, True, True])
        self.assertEqual(self.verdicts(*good, (0.5, 0.1)), [True, False, True])
        self.assertEqual(self.verdicts(*good, (0.5, None)), [True, False, True])
        self.assertEqual(self.verdicts((0.1, 0.9)), [True, True, False])

    def test_a_failed_solve_is_outside_its_goal(self) -> None:
        self.assertEqual(Score([Trial(0, "", failure="exit code 1")]).share, 0)


if __name__ == "__main__":
    unittest.main()
