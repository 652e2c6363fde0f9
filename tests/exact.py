"""Reference values from mpmath, at 50 digits, straight from the definitions."""

import mpmath as mp

mp.mp.dps = 50


def relative_errors(computed, truths, floor=0):
    return [
        float(abs(mp.mpf(float(x)) - true) / max(abs(true), floor)) for x, true in zip(computed, truths, strict=True)
    ]


def digamma(x):
    return mp.digamma(float(x))


def trigamma(x):
    return mp.psi(1, float(x))


def chi2_quantile_error(quantile, p, df):
    """The relative error of a quantile: how far its tail is from p, over the density of log x."""
    a, x = mp.mpf(float(df)) / 2, mp.mpf(float(quantile)) / 2
    kernel = mp.exp(a * mp.log(x) - x - mp.loggamma(a))
    lower = kernel / a * mp.mp.hypsum(1, 1, ("Z", "R"), [1, a + 1], x, maxterms=10**8)
    return float(abs(mp.log(lower / float(p))) * lower / kernel)


def t_quantile(p, df, near):
    def cdf(t):
        return 0.5 + t * mp.hyp2f1(0.5, mp.mpf(df + 1) / 2, 1.5, -t * t / df) / (mp.sqrt(df) * mp.beta(0.5, df / 2))

    return float(mp.findroot(lambda t: cdf(t) - p, (near, near * (1 + 1e-8) + 1e-12), tol=1e-30))


def gamma_shape(values):
    values = [mp.mpf(float(value)) for value in values]
    gap = mp.log(mp.fsum(values) / len(values)) - mp.fsum(map(mp.log, values)) / len(values)
    bracket = (-mp.log(2 * gap), -mp.log(gap))
    return mp.exp(
        mp.findroot(lambda t: mp.log((t - mp.digamma(mp.exp(t))) / gap), bracket, solver="anderson", tol=1e-40)
    )


def land_tail(h, sd_log, n):
    """The chance, given r, that u = d / r falls below its observed value if the true mean is at Land's limit."""
    s = mp.mpf(sd_log)
    d = -s * s / 2 - s * h / mp.sqrt(n - 1)
    r = mp.sqrt(d * d + (n - 1) * s * s / n)
    rate, power = n * r / 2, mp.mpf(n - 3) / 2
    mode = -rate / (power + mp.hypot(power, rate))

    def log_density(u):
        return (power * mp.log(1 - u * u) if power else 0) - rate * u

    width = (1 - mode * mode) / mp.sqrt(2 * power * (1 + mode * mode)) if power else 1 / rate
    knots = sorted({-1, 1, d / r, *(mode + k * width for k in (-40, -8, -2, 0, 2, 8, 40) if abs(mode + k * width) < 1)})
    with mp.workdps(25):
        pieces = [
            mp.quad(lambda u: mp.exp(log_density(u) - log_density(mode)), knots[i : i + 2])
            for i in range(len(knots) - 1)
        ]
    return mp.fsum(pieces[: knots.index(d / r)]) / mp.fsum(pieces)


def land_h_error(h, sd_log, n, level):
    """The relative error of H, from one secant step on its defining equation."""
    h, nudge = mp.mpf(h), mp.mpf("1e-7")
    tail = land_tail(h, sd_log, n)
    return float(abs((tail - (1 - mp.mpf(level))) * nudge / (land_tail(h * (1 + nudge), sd_log, n) - tail)))


def finney(m, t):
    return mp.hyp0f1(mp.mpf(m) / 2, m * m * t / (2 * (m + 1)))


def lognormal_mvue(values):
    """The mean, median, sd and standard error: equations 14 to 17 of the ProUCL 3.0 guide."""
    logs = [mp.log(float(value)) for value in values]
    m, centre = len(logs) - 1, mp.fsum(logs) / len(logs)
    variance = mp.fsum((y - centre) ** 2 for y in logs) / m
    mean, shared = finney(m, variance / 2), finney(m, (m - 1) * variance / m)
    factors = mean, finney(m, -variance / (2 * m)), mp.sqrt(finney(m, 2 * variance) - shared), mp.sqrt(mean**2 - shared)
    return [float(mp.exp(centre) * factor) for factor in factors]
