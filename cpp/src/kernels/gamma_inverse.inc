// Gamma quantiles with a shape to each lane. A lane stops changing once it is done, so that an element's digits do not
// depend on its neighbours, nor on how an array was cut into chunks.

// At some x: the density of log x, and the lower tail or, where `is_upper` is 1, the upper one.
struct GammaPoint {
  Vec density, tail, is_upper;
};

inline Vec wilson_hilferty(Vec shape, Vec z) {
  const Vec spread = reciprocal_square_root(shape * 9), root = multiply_add(spread, z - spread, 1);
  return root * root * root * shape;
}

// By the series of the lower tail, which leaves too few digits for a small upper one.
struct SmallShapes {
  static constexpr double kLeastUpperTail = 0.005;
  Vec shape, log_gamma_1p, unit;

  void prepare(Vec a) {
    shape = a;
    unit = reciprocal(a + Vec(1));
    log_gamma_1p = log_gamma_1p_by_shift(a, [](Vec x) {
      const Vec rounded = x + Vec(1);
      return multiply_add(x - (rounded - Vec(1)), reciprocal(rounded), logarithm(rounded));
    });
  }

  Vec start(Vec lower_tail, Vec z) const {
    const Vec near = exponential((logarithm(lower_tail) + log_gamma_1p) / shape), share = near * unit;
    const Vec bend = multiply_add(shape, 3, 5) * reciprocal(multiply_add(shape, 2, 4));
    return at_least(wilson_hilferty(shape, z), near * multiply_add(share, multiply_add(share, bend, 1), 1));
  }

  Vec lowest() const { return 1e-290; }
  Vec highest() const { return largest_gamma_x(shape); }

  GammaPoint at(Vec x) const {
    const Vec leading = exponential(multiply_add(logarithm(x), shape, Vec(0) - x) - log_gamma_1p), step = x * unit;
    Vec numerator = 1, denominator = 1, power = 1;
    double k = 0;
    for (Mask goes_on = Vec(0) < power; bits(goes_on); goes_on = numerator * (kEpsilon / 4) < power) {
      Vec above = numerator, below = denominator;
      for (int repeat = 0; repeat < 4; ++repeat) {
        const Vec factor = multiply_add(unit, k++, 1);
        power = power * step;
        above = multiply_add(above, factor, power);
        below = below * factor;
      }
      numerator = choose(goes_on, above, numerator);
      denominator = choose(goes_on, below, denominator);
      power = choose(goes_on, power, 0);
    }
    return {leading * shape, leading * (numerator / denominator), 0};
  }
};

// By Temme's expansion, as in GammaDistribution.
struct LargeShapes {
  static constexpr double kLeastUpperTail = 0;
  Vec shape, per_shape, log_peak, scale, terms[kEtaTerms];

  void prepare(Vec a) {
    shape = a;
    per_shape = Vec(1) / a;
    log_peak = multiply_add(logarithm(a), 0.5, -kLogSqrt2Pi) - stirling_remainder(a);
    terms[kEtaTerms - 1] = terms[kEtaTerms - 2] = 0;
    for (int n = kEtaTerms - 3; n >= 0; --n)
      terms[n] = multiply_add(per_shape * (n + 2), terms[n + 2], kEtaSeries.terms[n + 1]);
    scale = multiply_add(terms[1], per_shape, 1) * reciprocal_square_root(a);
  }

  Vec start(Vec, Vec z) const { return wilson_hilferty(shape, z); }

  // Here |eta| reaches 1.
  Vec lowest() const { return shape * 0.302; }
  Vec highest() const { return shape * 2.357; }

  GammaPoint at(Vec x) const {
    const Vec excess = (x - shape) * per_shape, s = excess * reciprocal(excess + Vec(2));
    const Vec gap = choose(magnitude(excess) < Vec(kLog1pSeriesReach), excess * s - atanh_remainder(s),
                           excess - logarithm(excess + Vec(1)));
    const Mask is_upper = Vec(0) < excess;
    const Vec distance = square_root(at_least(gap + gap, 1e-200)), side = choose(is_upper, 1, -1),
              eta = distance * side;
    Vec even = 0, odd = 0;
    for (int n = kEtaTerms - 4; n >= 0; n -= 2) {
      even = multiply_add(even, eta * eta, terms[n]);
      odd = multiply_add(odd, eta * eta, terms[n + 1]);
    }
    const Vec ratio = multiply_add(scale, mills_ratio(distance * square_root(shape)),
                                   multiply_add(eta, odd, even) * per_shape * side);
    const Vec density = exponential(log_peak - shape * gap);
    return {density, density * ratio, choose(is_upper, 1, 0)};
  }
};

// Halley's method in log x, on the log of the smaller tail.
template <class Shapes>
void invert_gamma(const double* shapes, const double* tails, bool is_upper, size_t n, double* out) {
  constexpr double kTolerance = 1e-5;
  constexpr int kMostSteps = 8;
  for (size_t first = 0; first < n; first += kGroupLanes) {
    const size_t n_left = (n - first + kLanes - 1) / kLanes, used = n_left < kGroup ? n_left : kGroup;
    Shapes gamma[kGroup];
    Vec target[kGroup], of_upper[kGroup], x[kGroup], found[kGroup], is_open[kGroup];
    for (size_t g = 0; g < used; ++g) gamma[g].prepare(load_within(shapes, first + g * kLanes, n, shapes[first]));
    for (size_t g = 0; g < used; ++g) {
      const Vec given = load_within(tails, first + g * kLanes, n, tails[first]), other = Vec(1) - given;
      const Vec lower = is_upper ? other : given, upper = is_upper ? given : other;
      target[g] = at_most(lower, upper);
      of_upper[g] = choose(upper < lower, 1, 0);
      const Vec z = rough_normal_distance(logarithm(target[g])) * multiply_add(of_upper[g], 2, -1);
      x[g] = at_most(at_least(gamma[g].start(lower, z), gamma[g].lowest()), gamma[g].highest());
      is_open[g] = choose(upper < Vec(Shapes::kLeastUpperTail), 0, choose(gamma[g].lowest() < x[g], 1, 0));
      found[g] = kNaN;
    }
    for (int iteration = 0; iteration < kMostSteps; ++iteration) {
      GammaPoint points[kGroup];
      size_t open[kGroup], n_open = 0;
      for (size_t g = 0; g < used; ++g)
        if (bits(Vec(0) < is_open[g])) open[n_open++] = g;
      for (size_t k = 0; k < n_open; ++k) points[k] = gamma[open[k]].at(x[open[k]]);
      for (size_t k = 0; k < n_open; ++k) {
        const size_t g = open[k];
        const GammaPoint& point = points[k];
        const Mask is_other_tail = Vec(0) < magnitude(point.is_upper - of_upper[g]);
        const Vec tail = choose(is_other_tail, at_least(Vec(1) - point.tail, 1e-15), point.tail);
        const Vec residual = logarithm(at_least(tail / target[g], 1e-300));
        const Vec newton = residual * tail * reciprocal(point.density) * multiply_add(of_upper[g], 2, -1);
        const Vec bend = multiply_add(newton, gamma[g].shape - x[g], residual) * 0.5;
        const Vec step = newton * reciprocal(at_most(at_least(bend, -0.5), 1) + Vec(1));
        const Mask is_close = magnitude(residual) + magnitude(step) < is_open[g] * kTolerance;
        found[g] = choose(is_close, multiply_add(x[g] * step, multiply_add(step, 0.5, 1), x[g]), found[g]);
        is_open[g] = choose(is_close, 0, is_open[g]);
        const Vec next = x[g] * exponential(at_most(at_least(step, -30), 1));
        x[g] = at_most(at_least(next, gamma[g].lowest()), gamma[g].highest());
      }
      if (!n_open) break;
    }
    for (size_t g = 0; g < used; ++g) store_within(out, first + g * kLanes, n, found[g]);
  }
}
