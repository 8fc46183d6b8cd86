from pathlib import Path

import pnx

model = pnx.Model.from_file(Path(__file__).parents[1] / "paper.pn")
print(model.expand("velocity[^0]", order=3))

gamma = model.expand("christoffel[0,0,mu]", order=3)
print(gamma[0].coefficients)
print(gamma.to_sympy()[0])
print(gamma.to_numpy()({"c": 2, "diff(U, t)": 4, "diff(U, x)": 1, "diff(U, y)": 2, "diff(U, z)": 3}))
