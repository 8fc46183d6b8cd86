import _thread
import sys
import threading
import unittest
from pathlib import Path

import sympy
from support import PAPER, PNX, ROOT

sys.path.insert(0, str(Path(PNX).parents[1] / "python"))
import pnx  # noqa: E402


class Python(unittest.TestCase):
    def test_a_result(self):
        result = pnx.Model.from_file(PAPER).expand("christoffel[0,0,mu]", order=3)
        self.assertEqual(result[0], pnx.Component({3: "-diff(U, t)"}, 4))
        self.assertIn("<math>", result._repr_html_())
        function = result.to_numpy()
        self.assertEqual(function({name: [2, 4] for name in function.inputs})[0].tolist(), [-1 / 4, -1 / 16])
        self.assertRaises(IndexError, lambda: result[4])

    def test_schwarzschild_from_sympy(self):
        t, r, theta, phi, m, c = sympy.symbols("t r theta phi m c")
        f = 1 - 2 * m / (r * c**2)
        model = pnx.Model.from_sympy(sympy.diag(-f, 1 / f, r**2, (r * sympy.sin(theta))**2), [t, r, theta, phi])
        self.assertEqual(model.expand("kretschmann", 8).to_sympy(), 48 * m**2 / (r**6 * c**4))
        self.assertEqual(model.expand("ricci", 8).to_sympy(), sympy.zeros(4))

    def test_errors_are_typed(self):
        self.assertRaisesRegex(pnx.InputError, "unknown name", pnx.Model.from_text, "f = V")
        self.assertRaises(AssertionError, pnx.Model.from_text("assert 1 == 2 order 0").run)

    def test_another_thread_runs_and_can_interrupt(self):
        model = pnx.Model.from_file(ROOT / "examples/metrics/general.pn")
        threading.Timer(0.2, _thread.interrupt_main).start()
        self.assertRaises(KeyboardInterrupt, model.expand, "ricci", 40)
        self.assertEqual(model.expand("velnorm - signature", 4).terms, 0)
