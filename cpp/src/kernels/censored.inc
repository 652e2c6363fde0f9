// Simulating and fitting left-censored normal samples, a tile at a time. Each lane is one sample.

struct Direction {
  Vec sin, cos;
};

// A signed word as an angle, to well within its 32 bits: short series for a quarter of it, then two doublings.
inline Direction direction_of(Vec word) {
  constexpr double kSine[] = {1, -1. / 6, 1. / 120, -1. / 5040, 1. / 362880, -1. / 39916800};
  constexpr double kCosine[] = {1, -1. / 2, 1. / 24, -1. / 720, 1. / 40320, -1. / 3628800, 1. / 479001600};
  const Vec quarter = word * (kPi * 0x1p-33), square = quarter * quarter, sin = quarter * polynomial(square, kSine);
  const Vec twice = sin + sin, half_sin = twice * polynomial(square, kCosine),
            half_cos = multiply_add(twice * -1, sin, 1);
  return {(half_sin + half_sin) * half_cos, multiply_add(half_sin * -2, half_sin, 1)};
}

// Calls visit(lane, normals) with two standard normal values for each sample of a tile. Box and Muller's method has no
// rejection step, so every lane keeps pace.
template <class Visit>
inline void draw_normal_pairs(TileGenerator& generator, const Visit& visit) {
  constexpr size_t kParts = kTile / kLanes;
  std::uint32_t words[2 * kTile];
  draw_words(generator, 2, words, [](Words uniform) { return uniform; });
  Vec radius[kParts];
  for (size_t part = 0; part < kParts; ++part)
    radius[part] = logarithm(multiply_add(load_signed(words + part * kLanes), 0x1p-32, 0.5 + 0x1p-33)) * -2;
  for (size_t part = 0; part < kParts; ++part) radius[part] = square_root(radius[part]);
  Direction directions[kParts];
  for (size_t part = 0; part < kParts; ++part)
    directions[part] = direction_of(load_signed(words + kTile + part * kLanes));
  for (size_t part = 0; part < kParts; ++part) {
    const Vec normals[2] = {radius[part] * directions[part].sin, radius[part] * directions[part].cos};
    visit(part * kLanes, normals);
  }
}

// For |z| <= 7; no draw is beyond 6.8. It never puts two values in the wrong order.
inline std::int16_t rounded_normal(double z) {
  return static_cast<std::int16_t>(static_cast<int>(z * (1 / kNormalStep) + 32768.5) - 32768);
}

void draw_rounded_normals(TileGenerator& generator, size_t n_rows, std::int16_t* pairs) {
  for (size_t row = 0; row < n_rows; ++row, pairs += 2 * kTile) {
    double drawn[2][kTile];
    draw_normal_pairs(generator, [&](size_t lane, const Vec* normals) {
      for (size_t i = 0; i < 2; ++i) store(drawn[i] + lane, normals[i]);
    });
    for (size_t lane = 0; lane < kTile; ++lane)
      for (size_t i = 0; i < 2; ++i) pairs[2 * lane + i] = rounded_normal(drawn[i][lane]);
  }
}

void draw_normals(TileGenerator& generator, size_t n_rows, double* rows) {
  for (size_t row = 0; row < n_rows; ++row, rows += 2 * kTile)
    draw_normal_pairs(generator, [&](size_t lane, const Vec* normals) {
      for (size_t i = 0; i < 2; ++i) store(rows + i * kTile + lane, normals[i]);
    });
}

void add_detects(const double* normals, size_t size, double limit, TileDetects& found) {
  for (size_t start = 0; start < kTile; start += kGroupLanes) {
    Vec count[kGroup], sum[kGroup], squares[kGroup];
    for (size_t g = 0, lane = start; g < kGroup; ++g, lane += kLanes)
      count[g] = load(found.count + lane), sum[g] = load(found.sum + lane), squares[g] = load(found.squares + lane);
    for (size_t i = 0; i < size; ++i) {
      for (size_t g = 0; g < kGroup; ++g) {
        const Vec value = load(normals + i * kTile + start + g * kLanes);
        const Mask detected = Vec(limit) <= value;
        count[g] = add_where(detected, count[g], 1);
        sum[g] = add_where(detected, sum[g], value);
        squares[g] = add_where(detected, squares[g], value * value);
      }
    }
    for (size_t g = 0, lane = start; g < kGroup; ++g, lane += kLanes)
      store(found.count + lane, count[g]), store(found.sum + lane, sum[g]), store(found.squares + lane, squares[g]);
  }
}

void end_run(const TileDetects& found, size_t size, TileLimit& limit, TileDetects& detects) {
  for (size_t lane = 0; lane < kTile; ++lane) {
    detects.count[lane] += found.count[lane];
    detects.sum[lane] += found.sum[lane];
    detects.squares[lane] += found.squares[lane];
  }
  for (size_t lane = 0; lane < kTile; ++lane)
    limit.nondetects[lane] = static_cast<std::uint8_t>(static_cast<int>(size) - static_cast<int>(found.count[lane]));
}

void draw_censored(TileGenerator& generator, size_t size, TileLimit& limit, TileDetects& detects) {
  constexpr size_t kAtOnce = 16;
  TileDetects found = {};
  alignas(64) double normals[kAtOnce * kTile];
  for (size_t done = 0; done < size; done += kAtOnce) {
    const size_t count = size - done < kAtOnce ? size - done : kAtOnce;
    draw_normals(generator, (count + 1) / 2, normals);
    add_detects(normals, count, limit.value, found);
  }
  end_run(found, size, limit, detects);
}

// pdf(z) / cdf(z).
inline Vec inverse_mills_ratio(Vec z) {
  const Vec ratio = mills_ratio(magnitude(z)), pdf = exponential(multiply_add(z * -0.5, z, -kLogSqrt2Pi));
  const Mask above = Vec(0) < z;
  return choose(above, choose(z < Vec(30), pdf, 0), 1) * reciprocal(choose(above, Vec(1) - pdf * ratio, ratio));
}

// One vector of samples on its way to the maximum, in (mu / sigma, 1 / sigma), where the log likelihood is concave
// (Olsen 1978). Slopes are its first derivatives and bends minus its second.
struct NewtonState {
  Vec count, location, precision, running;
  Vec slope_l, slope_p, bend_ll, bend_lp, bend_pp;

  void start_from_detects(Vec sum, Vec squares) {
    const Vec sigma = reciprocal(precision);
    slope_l = precision * sum - count * location;
    slope_p = multiply_add(count, sigma, location * sum - precision * squares);
    bend_ll = count;
    bend_lp = Vec(0) - sum;
    bend_pp = multiply_add(count * sigma, sigma, squares);
  }

  Vec standardized(Vec limit) const { return precision * limit - location; }

  // `ratio` is the inverse Mills ratio at the standardized limit.
  void add_nondetects(Vec limit, Vec nondetects, Vec ratio) {
    const Vec z = standardized(limit);
    const Vec pull = nondetects * ratio, bend = pull * (z + ratio);
    slope_l = slope_l - pull;
    slope_p = multiply_add(pull, limit, slope_p);
    bend_ll = bend_ll + bend;
    bend_lp = bend_lp - bend * limit;
    bend_pp = multiply_add(bend * limit, limit, bend_pp);
  }

  // A sample that is done stays where it is, so its result does not depend on its neighbours.
  void step(double tolerance) {
    const Vec per_determinant = reciprocal(bend_ll * bend_pp - bend_lp * bend_lp);
    const Vec step_l = (bend_pp * slope_l - bend_lp * slope_p) * per_determinant;
    const Vec step_p = (bend_ll * slope_p - bend_lp * slope_l) * per_determinant, most_fall = precision * -0.5;
    const Vec share = choose(step_p < most_fall, most_fall * reciprocal(step_p), 1);
    const Mask moves = Vec(0) < running;
    location = add_where(moves, location, share * step_l);
    precision = add_where(moves, precision, share * step_p);
    running = choose(magnitude(step_l * slope_l + step_p * slope_p) < count * (tolerance * tolerance), 0, running);
  }
};

void fit_censored(const TileDetects& detects, const TileLimit* limits, size_t n_limits, double tolerance, double* mu,
                  double* sigma) {
  constexpr size_t kParts = kTile / kLanes;
  NewtonState states[kParts];
  size_t running[kParts], n_running = kParts;
  for (size_t part = 0; part < kParts; ++part) {
    NewtonState& state = states[running[part] = part];
    state.count = load(detects.count + part * kLanes);
    state.running = choose(Vec(1.5) < state.count, 1, 0);
    state.location = choose(Vec(1.5) < state.count, 0, kNaN);
    state.precision = state.location + Vec(1);
  }
  for (int iteration = 0; n_running > 0 && iteration < 300; ++iteration) {
    for (size_t i = 0; i < n_running; ++i) {
      const size_t lane = running[i] * kLanes;
      states[running[i]].start_from_detects(load(detects.sum + lane), load(detects.squares + lane));
    }
    for (const TileLimit* limit = limits; limit < limits + n_limits; ++limit) {
      // Every sample starts at the same point, so the first ratio serves them all.
      Vec ratios[kParts];
      for (size_t i = 0; i < n_running; ++i)
        ratios[i] = iteration ? inverse_mills_ratio(states[running[i]].standardized(limit->value))
                    : i       ? ratios[0]
                              : inverse_mills_ratio(Vec(limit->value));
      for (size_t i = 0; i < n_running; ++i)
        states[running[i]].add_nondetects(limit->value, load_counts(limit->nondetects + running[i] * kLanes),
                                          ratios[i]);
    }
    size_t n_left = 0;
    for (size_t i = 0; i < n_running; ++i) {
      NewtonState& state = states[running[n_left] = running[i]];
      state.step(tolerance);
      n_left += bits(Vec(0) < state.running) != 0;
    }
    n_running = n_left;
  }
  for (size_t part = 0; part < kParts; ++part) {
    const Vec spread = choose(Vec(0) < states[part].running, kNaN, Vec(1) / states[part].precision);
    store(mu + part * kLanes, states[part].location * spread);
    store(sigma + part * kLanes, spread);
  }
}
