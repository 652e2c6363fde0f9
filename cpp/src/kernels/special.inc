// Special functions and integrands.

// Carries x past the start of the asymptotic series, and lets `finish` put the two parts together.
template <class Finish>
inline bool polygamma(const double* x, size_t n, double* out, const Finish& finish) {
  constexpr unsigned kAllLanes = (1u << kLanes) - 1;
  unsigned in_range = kAllLanes;
  for_each_vector(x, n, 1, [&](Vec v, size_t i) {
    in_range &= bits(Vec(0) < v) & bits(v < Vec(kInfinity));
    const Mask small = v < Vec(kAsymptoticStart);
    ShiftSums<Vec> shift{0, 0};
    if (bits(small)) {
      const ShiftSums<Vec> sums = shift_sums(choose(small, v, 1));
      shift = {choose(small, sums.reciprocals, 0), choose(small, sums.squares, 0)};
    }
    store_within(out, i, n, finish(add_where(small, v, kAsymptoticStart), shift));
  });
  return in_range == kAllLanes;
}

bool digamma(const double* x, size_t n, double* out) {
  return polygamma(x, n, out, [](Vec shifted, ShiftSums<Vec> shift) {
    return (logarithm(shifted) - shift.reciprocals) - asymptotic_log_minus_digamma(Vec(1) / shifted);
  });
}

bool trigamma(const double* x, size_t n, double* out) {
  return polygamma(x, n, out, [](Vec shifted, ShiftSums<Vec> shift) {
    const Vec r = Vec(1) / shifted;
    return shift.squares + (r + asymptotic_trigamma_minus_reciprocal(r));
  });
}

double log_ratios(const double* x, size_t n, double centre, double* logs) {
  Vec gaps = 0;
  for_each_vector(x, n, centre, [&](Vec v, size_t i) {
    const Vec excess = (v - Vec(centre)) / Vec(centre), s = excess / (excess + Vec(2));
    const Mask near = excess * excess < Vec(kLog1pSeriesReach * kLog1pSeriesReach);
    const Vec near_gap = excess * s - atanh_remainder(s), far_log = logarithm(v / Vec(centre));
    gaps = gaps + choose(near, near_gap, excess - far_log);
    store_within(logs, i, n, choose(near, excess - near_gap, far_log));
  });
  return sum_lanes(gaps);
}

void fiducial_roots(const double* shift, const double* stretch, size_t n, double mean_over_sd, double* roots) {
  for_each_vector(shift, n, 0, [&](Vec v, size_t i) {
    const Vec sigma = i + kLanes <= n ? load(stretch + i) : load_first(stretch + i, n - i, 1);
    const Vec half_mu = multiply_add(v, 0.5, mean_over_sd / 2);
    store_within(roots, i, n, half_mu + square_root(multiply_add(half_mu, half_mu, sigma * sigma)));
  });
}

// For 0 <= h <= pi / 2.
inline Vec sine(Vec h) {
  constexpr double kTaylor[] = {1,
                                -1. / 6,
                                1. / 120,
                                -1. / 5040,
                                1. / 362880,
                                -1. / 39916800,
                                1. / 6227020800,
                                -1. / 1307674368000,
                                1. / 355687428096000,
                                -1. / 121645100408832000.,
                                1. / 51090942171709440000.};
  return h * polynomial(h * h, kTaylor);
}

LandIntegrals land_integrals(const LandPiece& piece) {
  const double width = piece.to - piece.from;
  Vec mass = 0, moment = 0;
  for (size_t i = 0; i < kLandNodes; i += kLanes) {
    const Vec h = multiply_add(load(piece.nodes + i), width, piece.from);
    const Vec sin = sine(h), cos = sine(Vec(kPi / 2) - h), square = sin * sin;
    const Vec log_density = multiply_add(logarithm(sin * cos), piece.power, square * -piece.rate);
    const Vec term = exponential(log_density - Vec(piece.log_scale)) * load(piece.weights + i);
    mass = mass + term;
    moment = multiply_add(term, square, moment);
  }
  const double length = width < 0 ? -width : width;
  return {sum_lanes(mass) * length, sum_lanes(moment) * length};
}
