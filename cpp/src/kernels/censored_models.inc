// The censored likelihoods of limits/censored_models.cpp, for several models at once.

void gamma_log_densities(const ModelLanes& models, const double* ys, size_t lanes, LogDensities& out) {
  constexpr double kLargestExponent = 600;
  for (size_t lane = 0; lane < lanes; lane += kLanes) {
    const Vec y = load(ys + lane), given = load(models.parameter + lane), shape = at_most(given, kLargestSeriesShape);
    const Vec total = shape * models.n_detects, ratio = exponential(at_most(Vec(0) - y, kLargestExponent));
    const Vec excess = ratio - Vec(1), largest_x = largest_gamma_x(shape);
    Vec value = load(models.constant + lane) - total * (excess + y), slope = total * excess, bend = total * ratio;
    value = choose(given <= shape, choose(magnitude(y) < Vec(kLargestExponent), value, kNaN), kNaN);
    for (size_t i = 0; i < models.n_limits; ++i) {
      const Vec log_x = load(models.log_shape + lane) + (Vec(models.log_limits[i]) - y);
      const Vec unbounded = exponential(at_most(log_x, kLargestExponent));
      const Mask is_served = unbounded <= largest_x;
      const Vec x = choose(is_served, unbounded, 0), series = gamma_series(shape, x), pull = shape * reciprocal(series);
      const Vec log_below = (shape * log_x - load(models.log_gamma_1p + lane) - x) + logarithm(series);
      value = choose(is_served, multiply_add(log_below, models.counts[i], value), kNaN);
      slope = multiply_add(pull, -models.counts[i], slope);
      bend = multiply_add(pull * models.counts[i], at_most(at_least(x + pull - shape, 0), x), bend);
    }
    store(out.value + lane, value);
    store(out.slope + lane, slope);
    store(out.bend + lane, bend);
  }
}

void lognormal_log_densities(const ModelLanes& models, const double* ys, size_t lanes, LogDensities& out) {
  for (size_t lane = 0; lane < lanes; lane += kLanes) {
    const Vec y = load(ys + lane), sd = load(models.parameter + lane), per_sd = reciprocal(sd);
    const Vec per_variance = per_sd * per_sd, distance = load(models.centre + lane) - y, median = y - sd * sd * 0.5;
    Vec bend = per_variance * models.n_detects, slope = bend * distance;
    Vec value = multiply_add(slope * -0.5, distance, load(models.constant + lane));
    for (size_t i = 0; i < models.n_limits; ++i) {
      const Vec z = (Vec(models.log_limits[i]) - median) * per_sd, log_pdf = multiply_add(z * -0.5, z, -kLogSqrt2Pi);
      const Vec tail = mills_ratio(magnitude(z)), pdf = choose(z < Vec(30), exponential(log_pdf), 0);
      const Mask is_above = Vec(0) < z;
      const Vec below = choose(is_above, Vec(1) - pdf * tail, tail);  // the cdf, or the cdf over the pdf
      const Vec ratio = choose(is_above, pdf, 1) * reciprocal(below);
      value = multiply_add(logarithm(below) + choose(is_above, 0, log_pdf), models.counts[i], value);
      slope = multiply_add(ratio * -models.counts[i], per_sd, slope);
      bend = multiply_add(at_most(at_least(ratio * (z + ratio), 0), 1) * models.counts[i], per_variance, bend);
    }
    store(out.value + lane, value);
    store(out.slope + lane, slope);
    store(out.bend + lane, bend);
  }
}

// Exact for a straight log density, with a first-order correction for its bend.
inline Vec mass_between(const NodeRow& a, const NodeRow& b, size_t lane) {
  constexpr double kStraight[] = {1, -1. / 2, 1. / 6, -1. / 24, 1. / 120, -1. / 720, 1. / 5040, -1. / 40320};
  const Vec from = load(a.value + lane), to = load(b.value + lane), fall = magnitude(to - from);
  const Vec straight = choose(fall < Vec(0.05), polynomial(fall, kStraight),
                              (Vec(1) - exponential(Vec(0) - fall)) * reciprocal(at_least(fall, 0.05)));
  const Vec length = load(b.y + lane) - load(a.y + lane), turn = load(a.slope + lane) - load(b.slope + lane);
  const Vec bulge = length * turn * reciprocal(multiply_add(fall * 0.2, fall, 12));
  return magnitude(length) * straight * exponential(at_least(from, to) + bulge);
}

bool advance_walks(Walks& walks, const LogDensities& at, const NodeRow& last, NodeRow& row) {
  unsigned walking = 0;
  for (size_t lane = 0; lane < kModelLanes; lane += kLanes) {
    const Vec step = load(walks.step + lane), length = magnitude(step), bend = load(at.bend + lane);
    // Where the bend grows quickly, as at the wall of a small gamma shape, the step is cut until it fits.
    const Mask fits = choose(Vec(0) < length, bend * step * step, kInfinity) < Vec(4 * kStepInWidths * kStepInWidths);
    const Vec y = choose(fits, load(walks.next + lane), load(last.y + lane));
    const Vec value = choose(fits, load(at.value + lane) - load(walks.peak + lane), load(last.value + lane));
    store(row.y + lane, y);
    store(row.value + lane, value);
    store(row.slope + lane, choose(fits, load(at.slope + lane), load(last.slope + lane)));
    const Vec onward = at_most(reciprocal_square_root(bend) * kStepInWidths, length + length);
    const Vec size = choose(Vec(-walks.reach) < value, choose(fits, onward, length * 0.5), 0);
    const Vec next_step = choose(step < Vec(0), Vec(0) - size, size);
    store(walks.step + lane, next_step);
    store(walks.next + lane, y + next_step);
    walking |= bits(Vec(0) < size);
  }
  for (size_t lane = 0; lane < kModelLanes; lane += kLanes) store(row.mass + lane, mass_between(last, row, lane));
  return walking;
}
