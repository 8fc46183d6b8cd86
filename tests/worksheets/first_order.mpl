# A first-order metric in the style of PROCRUSTES.
xx := [x0, x1, x2, x3]:
X := op(xx):
gdd := [[1 - 2*U(X)/c^2, h(X)/c^3, 0, 0], [h(X)/c^3, -1 - 2*U(X)/c^2, 0, 0],
        [0, 0, -1 - 2*U(X)/c^2, 0], [0, 0, 0, -1 - 2*U(X)/c^2]]:
guu := [[1 + 2*U(X)/c^2, h(X)/c^3, 0, 0], [h(X)/c^3, -1 + 2*U(X)/c^2, 0, 0],
        [0, 0, -1 + 2*U(X)/c^2, 0], [0, 0, 0, -1 + 2*U(X)/c^2]]:
timevar := [t]:
names := [U, h, rho, pp, iem, vu01, vu02, vu03]:
generate_sublist([seq(names[k](X), k = 1 .. 8)], [seq(names[k](t, x1, x2, x3), k = 1 .. 8)]):
displist := [seq(names[k](t, x1, x2, x3) = names[k], k = 1 .. 8)]:
CCoutputfs := 2:
calc_uu(3);
calc_condndndn(4);
if 1 < 2 then print(`{braces} & "quotes"`) fi;
