// The kernels in standard C++: a "vector" is one double.
#include <cmath>

#include "../polygamma_series.hpp"
#include "../split_mix.hpp"
#include "uclstats/kernels.hpp"

namespace uclstats::baseline {
namespace {

constexpr char kName[] = "baseline";
constexpr size_t kLanes = 1;
using Vec = double;
using Mask = bool;

Vec load(const double* from) { return *from; }
Vec load_first(const double* from, size_t, double) { return *from; }
Vec load_counts(const std::uint8_t* from) { return *from; }
Vec gather(const double* x, const std::uint32_t* indices) { return x[*indices]; }
void store(double* to, Vec v) { *to = v; }
void store_chosen(double* to, Mask, Vec v) { *to = v; }

Vec multiply_add(Vec a, Vec b, Vec c) { return a * b + c; }
Vec square_root(Vec v) { return std::sqrt(v); }
Vec reciprocal_square_root(Vec v) { return 1 / std::sqrt(v); }
Vec logarithm(Vec v) { return std::log(v); }
Vec exponential(Vec v) { return std::exp(v); }
double sum_lanes(Vec v) { return v; }

Vec choose(Mask mask, Vec yes, Vec no) { return mask ? yes : no; }
Vec add_where(Mask mask, Vec sum, Vec term) { return sum + mask * term; }
unsigned bits(Mask mask) { return mask; }
size_t count(Mask mask) { return mask; }

}  // namespace

#include "kernels.inc"

}  // namespace uclstats::baseline
