"""Assignment 8 as a student writes it, with the gradient typed out in four places."""

from pathlib import Path

import reportgen
from support.parts import TASK8

OLD = ("-2*(x-y)-2*(x-1)", "2*(x-y)")
NEW = ("2*(cos(x)-x)*(sin(x)+1)-4*(x-y)^3", "4*(x-y)^3")

_FILES = {
    "hill_climbing.m": """function [xrec, yrec] = hill_climbing(x_0, y_0)
x_k = x_0; y_k = y_0;
xrec = x_k; yrec = y_k;
dx_k = {first[0]};
dy_k = {first[1]};
for k = 2:{limit}
    t = linsearch(x_k, y_k);
    x_k = x_k + t*dx_k;
    y_k = y_k + t*dy_k;
    xrec(k) = x_k; yrec(k) = y_k;
    if (xrec(k)-xrec(k-1))^2 + (yrec(k)-yrec(k-1))^2 <= 1e-12, break; end
    dx_k = {later[0]};
    dy_k = {later[1]};
end
""",
    "linsearch.m": """function t = linsearch(x_k, y_k)
% 直線探索
dx_k = {direction[0]};
dy_k = {direction[1]};
t = 0; h = {step}; n = 0;
while abs(gp(t, x_k, y_k, dx_k, dy_k)) > 1e-8 && n < 100
    n = n + 1; m = 0;
    h = sign(gp(t, x_k, y_k, dx_k, dy_k))*abs(h);
    a = t; b = t + h;
    if g(a, x_k, y_k, dx_k, dy_k) < g(b, x_k, y_k, dx_k, dy_k)
        while g(a, x_k, y_k, dx_k, dy_k) < g(b, x_k, y_k, dx_k, dy_k) && m < 100
            h = 2*h; a = b; b = a + h; m = m + 1;
        end
        t = a; h = h/2;
    else
        while g(a, x_k, y_k, dx_k, dy_k) > g(b, x_k, y_k, dx_k, dy_k) && m < 100
            h = h/2; b = b - h; m = m + 1;
        end
        t = b; h = 2*h;
    end
end
""",
    "g.m": "function z = g(t, x_k, y_k, dx_k, dy_k)\nz = kansu2(x_k + t*dx_k, y_k + t*dy_k);\n",
    "gp.m": "function dg = gp(t, x_k, y_k, dx_k, dy_k)\ndg = ({slope[0]})*dx_k ...\n   + ({slope[1]})*dy_k;\n",
    "kansu2.m": "function z = kansu2(x, y)\nz = {f};\n",
}


def _at(entries, x, y):
    return [each.translate({ord("x"): x, ord("y"): y}) for each in entries]


def write_program(folder, every=NEW, f="-(cos(x)-x).^2-(x-y).^4", step=0.1, limit=100, **places):
    """`places` gives another gradient to first, later, direction or slope."""
    gradients = {name: _at(places.get(name, every), "x_k", "y_k") for name in ("first", "later", "direction")}
    slope = _at(places.get("slope", every), "(x_k+t*dx_k)", "(y_k+t*dy_k)")
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, text in _FILES.items():
        Path(folder, name).write_text(text.format(**gradients, slope=slope, f=f, step=step, limit=limit), "utf-8")
    return [Path(folder, name) for name in _FILES]


def checked(folder, text, name, config=TASK8, encoding="utf-8", **flags):
    """The items for one file."""
    Path(folder, name).write_bytes(text.encode(encoding))
    return reportgen.check(config, Path(folder, name), **flags)["items"]
