"""Models as people save and paste them."""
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

    def test_the_prompt_survives_errors(self):
        done = self.pnx("repl", input="field U\nf = U/c\nf = V\nf^2\nf = 2*U\norder 0\nf + 1\nf == 2*U\nsave kept.pn\n")
        self.assertEqual(done.stdout, "f^2 = U^2/c^2 + O(c^-5)\nf + 1 = 1 + 2*U + O(c^-1)\n"
                                      "holds through order 0: f == 2*U\n")
        self.assertIn("unknown name 'V'", done.stderr)
        self.assertEqual((self.folder / "kept.pn").read_text(), "field U\nf = 2*U\n")
