"""Write python/uclstats/_reference/special.csv: the special functions to 30 digits, by mpmath alone.

python tools/make_special_values.py
"""

import csv
import itertools
from collections.abc import Iterator
from pathlib import Path

import mpmath as mp

mp.mp.dps = 50
TARGET = Path(__file__).parents[1] / "python" / "uclstats" / "_reference" / "special.csv"
POINTS = (1e-8, 0.01, 0.5, 1.0, 1.4616, 2.5, 9.99, 137.0, 1e12)
TAILS = (1e-10, 0.0267, 0.5, 0.95)


def increasing_root(residual, low, high):
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if residual(middle) < 0 else (low, middle)
    return mp.findroot(residual, (low, high), solver="anderson")


def gamma_quantile(shape, p):
    def residual(log_x):
        return mp.log(mp.gammainc(shape, 0, mp.exp(log_x), regularized=True) / p)

    return mp.exp(increasing_root(residual, mp.mpf(-600), mp.log(3 * shape + 100)))


def land_h(sd_log, n, level):
    """Given r, u = d / r has a density in proportion to (1 - u^2)^((n - 3) / 2) exp(-n r u / 2) (Land 1971)."""
    s = mp.mpf(sd_log)

    def residual(h):
        d = -s * s / 2 - s * h / mp.sqrt(n - 1)
        r = mp.sqrt(d * d + (n - 1) * s * s / n)

        def log_density(angle):  # of the angle whose cosine is -u
            return (n - 2) * mp.log(mp.sin(angle)) + n * r * mp.cos(angle) / 2

        # mpmath's tolerance is absolute, so the density is taken relative to its peak.
        peak = log_density(mp.acos((mp.hypot(n - 2, n * r) - (n - 2)) / (n * r)))

        def mass(start, end):
            return mp.quad(
                lambda angle: mp.exp(log_density(angle) - peak), mp.linspace(start, end, 9), method="gauss-legendre"
            )

        below, above = mass(0, mp.acos(-d / r)), mass(mp.acos(-d / r), mp.pi)
        return 1 - mp.mpf(level) - below / (below + above)

    return increasing_root(residual, mp.mpf(-10), mp.mpf(40))


def values() -> Iterator[tuple[str, tuple[float, ...], mp.mpf, str]]:
    for x in (*POINTS, -2.3):
        yield "digamma", (x,), mp.digamma(x), "1e-14"
    for x in (*POINTS, -2.3):
        yield "trigamma", (x,), mp.psi(1, x), "1e-14"
    for p, df in itertools.product(TAILS, (0.3, 4.958, 51.0, 3000.0)):
        yield "chi2_ppf", (p, df), 2 * gamma_quantile(df / 2, p), "1e-12"
    for arguments in (
        (0.1, 3, 0.95),
        (1.0, 15, 0.95),
        (2.5, 10, 0.95),
        (5.6, 15, 0.95),
        (1.0, 50, 0.05),
        (2.0, 300, 0.99),
    ):
        yield "land_h", arguments, land_h(*arguments), "1e-11"
    for x in POINTS:
        yield "psi", (x,), mp.digamma(x), "1e-14"
    for shape, p in itertools.product((0.05, 2.479, 150.0), TAILS):
        yield "gammaincinv", (shape, p), gamma_quantile(shape, p), "1e-12"
    for q, df in itertools.product((1e-10, 0.05), (1.0, 60.0)):
        yield "chi2_isf", (q, df), 2 * gamma_quantile(df / 2, 1 - mp.mpf(q)), "1e-12"


def main() -> None:
    with TARGET.open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["source", "place", "data", "quantity", "arguments", "printed", "right", "tolerance", "reason"])
        for name, arguments, value, tolerance in values():
            text = mp.nstr(value, 30, strip_zeros=False)
            writer.writerow(["mpmath", "30 digits", "", name, " ".join(map(str, arguments)), text, "", tolerance, ""])


if __name__ == "__main__":
    main()
