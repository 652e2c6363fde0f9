// Bounds on the fiducial roots of censored samples, from 16-bit values and a rough fit: see limits/pivot_sieve.hpp.
//
// A sample has m detects with mean c. In p = 1 / sigma and u = mu / sigma - p c, its log likelihood is m log p - m u^2
// / 2 plus a concave function. So wherever the rough fit stops, its slopes there limit the distance to the maximum:
// with r = (|slope_u| + p |slope_p|) / m, u is within r / (1 - r), and p within that share of itself. The bounds rest
// on this alone, with r raised by all that rounding can hide in the slopes.

constexpr float kLowestRoughZ = -3.5f, kHighestRoughZ = 4.5f;

// pdf(z) / cdf(z) to within 2e-5, for z from kLowestRoughZ. Coefficients from tools/make_series.py.
inline Floats rough_inverse_mills_ratio(Floats z) {
  constexpr float c[] = {0.509160434f,  -2.05542339f,  2.16802836f,  0.946788225f, -1.19310641f, -2.33349666f,
                         -0.483253211f, 3.53145351f,   3.53773866f,  -3.4774671f,  -6.05534742f, 2.16290233f,
                         5.60372449f,   -0.768958637f, -2.80504537f, 0.118513636f, 0.593809506f};
  return choose(z < kHighestRoughZ, polynomial(multiply_add(z, 0.25f, -0.125f), c), 0.f);
}

// One vector of samples.
struct RoughFit {
  Floats count, per_count, mean, squares, deviations;  // of the detects
  // A value that rounds to its limit is taken for a nondetect. These are the number of such ties and their sum.
  Floats ties, tied_sum;
  Floats u, p;
  // Sums over the nondetects at (u, p): the first and second derivatives of log cdf, times powers of limit - mean.
  Floats pull[2], bend[3];
  Floats strays;  // how far their limits lie below kLowestRoughZ
  Floats all_nondetects, nondetects[kMostBoundedRuns];

  void add_up(const std::int16_t* pairs, size_t tile_bytes, const TileLimit* runs, const float* exact_limits,
              const Key* rounded_limits, size_t n_runs) {
    constexpr float kStep = static_cast<float>(kNormalStep);
    const Shorts ones = repeat(1);
    Floats detects = 0.f, sum = 0.f, sum_of_squares = 0.f, n_tied = 0.f, tied = 0.f, size = 0.f;
    for (size_t run = 0; run < n_runs; ++run) {
      Shorts above = repeat(0), below = above;
      Floats run_sum = 0.f, run_squares = 0.f;
      const auto add_pair = [&](Shorts limits) {
        const Shorts values = load(pairs), kept = keep_where(limits < values, values);
        above = count_where(limits < values, above);
        below = count_where(values < limits, below);
        run_sum = run_sum + pair_products(kept, ones);
        run_squares = run_squares + pair_products(kept, kept);
        prefetch(reinterpret_cast<std::uintptr_t>(pairs) + tile_bytes);
        pairs += 2 * kTile;
      };
      const int length = runs[run].nondetects[0];
      const Shorts limits = repeat(rounded_limits[run]);
      for (int pair = 0; pair < length / 2; ++pair) add_pair(limits);
      if (length % 2) add_pair(repeat_pair(rounded_limits[run], kHighestKey));  // the second is left out, as below
      const Floats found = pair_products(above, ones);
      nondetects[run] = Floats(static_cast<float>(length)) - found;
      const Floats unplaced = nondetects[run] + static_cast<float>(length % 2) - pair_products(below, ones);
      n_tied = n_tied + unplaced;
      tied = multiply_add(unplaced, exact_limits[run], tied);
      sum = sum + run_sum;
      sum_of_squares = sum_of_squares + run_squares;
      detects = detects + found;
      size = size + static_cast<float>(length);
    }
    count = detects;
    all_nondetects = size - detects;
    ties = n_tied;
    tied_sum = tied;
    per_count = Floats(1.f) / detects;
    mean = sum * kStep * per_count;
    squares = sum_of_squares * (kStep * kStep);
    deviations = squares - sum * kStep * mean;
    u = mean * -1.f;
    p = 1.f;
  }

  template <class Ratio>
  void weigh_nondetects(const float* limits, size_t n_runs, const Ratio& ratio_at) {
    Floats pulls[2] = {0.f, 0.f}, bends[3] = {0.f, 0.f, 0.f}, strayed = 0.f;
    for (size_t run = 0; run < n_runs; ++run) {
      const Floats distance = Floats(limits[run]) - mean, unbounded = p * distance - u;
      const Floats z = greater_of(unbounded, kLowestRoughZ), ratio = ratio_at(run, z);
      const Floats first = nondetects[run] * ratio, second = first * (z + ratio), moment = second * distance;
      pulls[0] = pulls[0] + first;
      pulls[1] = multiply_add(first, distance, pulls[1]);
      bends[0] = bends[0] + second;
      bends[1] = bends[1] + moment;
      bends[2] = multiply_add(moment, distance, bends[2]);
      strayed = multiply_add(nondetects[run], z - unbounded, strayed);
    }
    for (size_t i = 0; i < 2; ++i) pull[i] = pulls[i];
    for (size_t i = 0; i < 3; ++i) bend[i] = bends[i];
    strays = strayed;
  }

  Floats residual() const {
    const Floats along_p = multiply_add(p, pull[1] - p * deviations, count);
    return (magnitude(along_p) + magnitude(multiply_add(count, u, pull[0]))) * per_count;
  }

  // To the maximum of the detects' likelihood times a parabola for the nondetects', where m / p - a p + b = 0.
  void step() {
    const Floats fixed_u = multiply_add(p, bend[1], pull[0]) - u * bend[0];
    const Floats fixed_p = multiply_add(p, bend[2], pull[1]) - u * bend[1];
    const Floats per_bend = Floats(1.f) / (count + bend[0]), lean = bend[1] * per_bend;
    const Floats a = deviations + bend[2] - lean * bend[1], b = fixed_p - lean * fixed_u;
    p = (count + count) / (square_root(multiply_add(b, b, a * count * 4.f)) - b);
    u = p * lean - fixed_u * per_bend;
  }

  // How far the true r can exceed residual(). With s = p^2 times the detects' mean square, half a step in each value
  // moves it by (3 + |u| + s) p / 8192 at most, sums of floats by 4e-5 s, and the rough ratios by 5e-5 (5.5 + |u|) for
  // each nondetect to a detect. A tie that is a detect changes slope_u by less than 0.8 + max(z, 0), and p slope_p by 1
  // and that times p |limit - c|.
  Floats hidden_residual() const {
    constexpr float kHalfStep = static_cast<float>(kNormalStep / 2), kTooMuch = 1e3f;
    const Floats size_of_u = magnitude(u), s = p * p * squares * per_count;
    const Floats of_values = multiply_add(p * kHalfStep, size_of_u + s + 3.f, s * 4e-5f);
    Floats of_ties = 0.f;
    if (bits(Floats(0.f) < ties)) {
      const Floats to_tie = p * (tied_sum - mean);
      const Floats of_tie = multiply_add(greater_of(to_tie - u, 0.f) + 0.8f, magnitude(to_tie) + 1.f, 1.f);
      of_ties = choose(ties < 1.5f, ties * of_tie, count);
    }
    const Floats of_nondetects = multiply_add(all_nondetects * 5e-5f, size_of_u + 5.5f, strays * kTooMuch);
    return multiply_add(of_nondetects + of_ties, per_count, of_values);
  }

  void bound_root(const RootBounds& out, size_t place) const {
    constexpr float kLargestResidual = 0.25f;
    const Floats r = residual() + hidden_residual(), reach = r * multiply_add(r, 4.f / 3, 1.f);

    // The root is h + sqrt(h^2 + p^2). Its error is that of its tangent plane, and at most the squared move of (h, p)
    // over twice their length.
    const Floats location = multiply_add(p, mean, u), h = (Floats(out.mean_over_sd) - location) * 0.5f;
    const Floats length = square_root(multiply_add(h, h, p * p)), per_length = Floats(1.f) / length;
    const Floats by_u = multiply_add(h * per_length, 0.5f, 0.5f), by_p = p * per_length - by_u * mean;
    const Floats move = reach * multiply_add(p, multiply_add(magnitude(mean), 0.5f, 1.f), 0.5f);
    const Floats rounding = (length + magnitude(location) + magnitude(Floats(out.offset)) + 4.f) * 1e-6f;
    const Floats error = multiply_add(reach, multiply_add(p, magnitude(by_p), by_u),
                                      multiply_add(move * move, per_length * 0.5f, rounding));
    const Floats root = h + length + out.offset;
    store_keys(out.low + place, choose(r < kLargestResidual, root - error, 0.f));
    store_keys(out.high + place, choose(r < kLargestResidual, root + error, 1e30f));
  }
};

// In short passes over all the samples, which the processor can overlap.
void bound_roots(const std::int16_t* pairs, const TileLimit* runs, size_t n_runs, RootBounds& out) {
  constexpr size_t kPerTile = kTile / kFloatLanes, kParts = kBoundedTiles * kPerTile;
  constexpr float kCloseEnough = 0.02f;
  constexpr int kMostSteps = 4;
  float limits[kMostBoundedRuns];
  Key rounded_limits[kMostBoundedRuns];
  Floats first_ratios[kMostBoundedRuns];
  size_t n_pairs = 0;
  for (size_t run = 0; run < n_runs; ++run) {
    const double limit = runs[run].value;  // far enough out, its size no longer matters
    limits[run] = static_cast<float>(limit < -1e6 ? -1e6 : limit > 1e6 ? 1e6 : limit);
    rounded_limits[run] = rounded_normal(limit < -7 ? -7 : limit > 7 ? 7 : limit);
    first_ratios[run] = rough_inverse_mills_ratio(greater_of(limits[run], kLowestRoughZ));
    n_pairs += (runs[run].nondetects[0] + 1) / 2;
  }

  RoughFit fits[kParts];
  size_t running[kParts], n_running = kParts;
  for (size_t part = 0; part < kParts; ++part) {
    const size_t first = part / kPerTile * n_pairs * kTile + part % kPerTile * kFloatLanes;
    fits[running[part] = part].add_up(pairs + 2 * first, 4 * kTile * n_pairs, runs, limits, rounded_limits, n_runs);
  }
  for (RoughFit& fit : fits)
    fit.weigh_nondetects(limits, n_runs, [&](size_t run, Floats) { return first_ratios[run]; });
  for (int step = 0; n_running > 0 && step < kMostSteps; ++step) {
    for (size_t i = 0; i < n_running; ++i) fits[running[i]].step();
    size_t n_left = 0;
    for (size_t i = 0; i < n_running; ++i)
      fits[running[i]].weigh_nondetects(limits, n_runs, [](size_t, Floats z) { return rough_inverse_mills_ratio(z); });
    for (size_t i = 0; i < n_running; ++i)
      n_left += bits(Floats(kCloseEnough) < fits[running[n_left] = running[i]].residual()) != 0;
    n_running = n_left;
  }
  for (size_t part = 0; part < kParts; ++part) fits[part].bound_root(out, part * kFloatLanes);
  for (size_t tile = 0; tile < kBoundedTiles; ++tile) {
    std::uint32_t sure = 0, possible = 0;
    for (size_t part = 0; part < kPerTile; ++part) {
      const RoughFit& fit = fits[tile * kPerTile + part];
      sure |= bits(Floats(1.5f) < fit.count) << part * kFloatLanes;
      possible |= bits(Floats(1.5f) < fit.count + fit.ties) << part * kFloatLanes;
    }
    out.has_fit[tile] = sure;
    out.may_have_fit[tile] = possible & ~sure;
  }
}
