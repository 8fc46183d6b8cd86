"""Models as people save and paste them."""
import resource

from support import CommandTest

CLEAN = """# Poincaré's potential
field U, rho
g[0,0] = -1 + 2*U/c^2 - 0.001*rho*c^-4
g[i,j] = (1 + 2*U/c^2)*delta[i,j]
    + O(c^-4)
show christoffel[^mu,0,0] order 4
"""


class Input(CommandTest):
    def test_variants_give_the_same_bytes(self):
        expected = self.pnx("run", "-", input=CLEAN).stdout
        self.assertIn("rho", expected)
        variants = [CLEAN.encode(code) for code in ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "cp1252"]]
        variants += [CLEAN.replace(old, new).encode() for old, new in [
            ("\n", "\r\n"), ("\n", "\r"), ("    ", "\t"), (" ", "\u00a0"), ("order 4", "order 4; # end"), ("c^", "c**"),
            ("-", "−"), ("*", "·"), ("*", "×"), ("^2", "²"), ("^-4", "⁻⁴"), ("0.001", "1e-3"), ("0.001", "0.0001E+1"),
            ("mu", "μ"), ("delta", "δ"), ("rho", "ρ")]]
        for variant in variants:
            with self.subTest(variant=variant):
                (self.folder / "model.pn").write_bytes(variant)
                self.assertEqual(self.pnx("run", "model.pn").stdout, expected)

    def test_foreign_spellings_are_shown_the_right_one(self):
        for text, advice in [("f = 2 U", "2*U"), ("f = 0,5*U", "0.5"), ("f = U/C^2", "'c'"),
                             ("f = Sqrt[1+x]", "sqrt(x)"),
                             ("f := U", "f = 2*U"), ("g_{00} = 1", "g[0,0]")]:
            self.assertIn(advice, self.pnx("run", "-", input="field U\n" + text, status=2).stderr)
        self.assertIn("left margin", self.pnx("run", "-", input="  field U\n  f = U", status=2).stderr)

    def test_a_run_of_signs_is_nesting(self):
        self.assertIn("holds", self.pnx("run", "-", input=f"assert {'-' * 999}x == -x order 0").stdout)
        self.assertIn("nesting", self.pnx("run", "-", input=f"f = {'-' * 1002}x", status=2).stderr)

    def test_a_pipe_has_the_limit_of_a_file(self):
        comments = ("#" * 999 + "\n") * 1000
        self.assertIn("holds", self.pnx("run", "-", input=f"f = 1\n{comments * 70}assert f == 1 order 0").stdout)
        done = self.pnx("run", "-", input=comments * 270, status=2, limits=[(resource.RLIMIT_DATA, 220 << 20)])
        self.assertIn("256 MiB", done.stderr)
