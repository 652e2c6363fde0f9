// The kernels, written once against the Vec and Mask of the file that includes them.
// Nothing here may call an inline function or template with external linkage, such as std::min: the linker could keep
// the copy compiled for a wide instruction set and run it on a processor that lacks it.

namespace {

// Independent vectors worked on together, to hide latency.
constexpr size_t kGroup = 4;
constexpr size_t kGroupLanes = kGroup * kLanes;
static_assert(kTile % kGroupLanes == 0 && kSmallSort % kGroupLanes == 0 && kLandNodes % kLanes == 0);

// Calls visit(vector, index) along x; lanes past its end hold `fill`.
template <class Visit>
inline void for_each_vector(const double* x, size_t n, double fill, const Visit& visit) {
  size_t i = 0;
  for (; i + kLanes <= n; i += kLanes) visit(load(x + i), i);
  if (i < n) visit(load_first(x + i, n - i, fill), i);
}

// Stores the lanes of v that fall within the n elements of `out`.
inline void store_within(double* out, size_t i, size_t n, Vec v) {
  i + kLanes <= n ? store(out + i, v) : store_first(out + i, n - i, v);
}

#include "ordering.inc"
#include "resampling.inc"
#include "special.inc"
#include "statistics.inc"
// These use parts of those before them.
#include "censored.inc"
#include "distributions.inc"
#include "gamma_inverse.inc"
#include "keys.inc"
#include "numpy_sums.inc"
#include "numpy_words.inc"
#include "root_bounds.inc"
#include "sieving.inc"
// And this of distributions.inc.
#include "censored_models.inc"

}  // namespace

extern const Kernels table;
// clang-format off
const Kernels table = {
    kName, digamma, trigamma,
    sort_small, select, count_ranks, sum, power_sums, log_ratios,
    seed_tile, draw_indices, count_indices, gather_sums, counted_sums, studentize, kaplan_meier_tile,
    draw_censored, draw_normals, add_detects, end_run,
    fit_censored, fiducial_roots, land_integrals, keep_tail, gather_totals, counted_totals,
    normal_quantiles, gamma_quantiles,
    count_keys_below, find_keys, count_products, quadratic_form, sieve_resamples, studentize_few,
    draw_rounded_normals, bound_roots, invert_gamma<SmallShapes>, invert_gamma<LargeShapes>,
    gamma_log_densities, lognormal_log_densities, advance_walks,
    pcg64_words, twist, temper, scale_words, keep_masked, sum_resamples<float>, sum_resamples<double>, sum_tiles};
// clang-format on
