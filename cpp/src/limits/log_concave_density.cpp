#include "limits/log_concave_density.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "uclstats/base/parallel.hpp"
#include "uclstats/base/roots.hpp"
#include "uclstats/kernels/kernels.hpp"

namespace uclstats {
namespace {

constexpr size_t kMostRows = 4000;

struct Node {
  double y, value, slope;
};

// Moves each y to its density's mode. The searches take their steps together.
void find_modes(const LogConcaveDensity::Evaluate& evaluate, double* y) {
  LogDensities at;
  evaluate(y, kModelsAtOnce, at);
  std::array<RootSearch, kModelsAtOnce> searches;
  for (size_t i = 0; i < kModelsAtOnce; ++i) searches[i] = {y[i], std::min(1.0, 1 / std::sqrt(at.bend[i])), 0.01};
  for (;; evaluate(y, kModelsAtOnce, at)) {
    bool are_done = true;
    for (size_t i = 0; i < kModelsAtOnce; ++i) {
      const double per_width = std::sqrt(at.bend[i]);
      if (!searches[i].is_done()) searches[i].take({-at.slope[i] / per_width, per_width});
      y[i] = searches[i].x();
      are_done &= searches[i].is_done();
    }
    if (are_done) return;
  }
}

// The same as the kernel's, for one gap.
double mass_between(const Node& a, const Node& b) {
  const double length = b.y - a.y, fall = std::abs(b.value - a.value);
  const double straight = fall > 1e-9 ? -std::expm1(-fall) / fall : 1;
  const double bulge = length * (a.slope - b.slope) / (12 + fall * fall / 5);
  return length * straight * std::exp(std::max(a.value, b.value) + bulge);
}

// Hermite's cubic.
Node interpolate(const Node& a, const Node& b, double y) {
  const double length = b.y - a.y, t = (y - a.y) / length, secant = (b.value - a.value) / length;
  const double second = 3 * secant - 2 * a.slope - b.slope, third = a.slope + b.slope - 2 * secant;
  return {y, a.value + (y - a.y) * (a.slope + t * (second + t * third)), a.slope + t * (2 * second + 3 * t * third)};
}

}  // namespace

LogConcaveDensity::Group LogConcaveDensity::tabulate(const Evaluate& evaluate, const double* start, double reach) {
  double mode[kModelsAtOnce];
  std::copy_n(start, kModelsAtOnce, mode);
  find_modes(evaluate, mode);
  LogDensities at;
  evaluate(mode, kModelsAtOnce, at);

  const auto table = std::make_shared<std::vector<NodeRow>>();
  std::vector<NodeRow>& rows = *table;
  rows.reserve(32);
  rows.emplace_back();
  Walks walks;
  walks.reach = reach;
  for (size_t lane = 0; lane < kModelLanes; ++lane) {
    const size_t i = lane % kModelsAtOnce;
    rows[0].y[lane] = mode[i];
    rows[0].slope[lane] = at.slope[i];
    walks.peak[lane] = at.value[i];
    walks.step[lane] = (lane == i ? -kStepInWidths : kStepInWidths) / std::sqrt(at.bend[i]);
    walks.next[lane] = mode[i] + walks.step[lane];
  }
  do {
    checkpoint_every(4, rows.size());
    evaluate(walks.next, kModelLanes, at);
    rows.emplace_back();
  } while (kernels().advance_walks(walks, at, rows.end()[-2], rows.back()) && rows.size() < kMostRows);

  double above[kModelsAtOnce] = {};
  for (auto row = rows.rbegin(); row != rows.rend(); ++row)
    for (size_t i = 0; i < kModelsAtOnce; ++i) above[i] += std::exchange(row->mass[kModelsAtOnce + i], above[i]);
  for (NodeRow& row : rows)
    for (size_t i = 0; i < kModelsAtOnce; ++i) row.mass[i] = above[i] += row.mass[i];

  Group group;
  for (size_t i = 0; i < kModelsAtOnce; ++i) {
    if (!(rows.back().value[i] <= -reach && rows.back().value[kModelsAtOnce + i] <= -reach)) continue;
    group[i].rows_ = table;
    group[i].model_ = i;
    group[i].total_ = above[i];
    group[i].log_integral_ = walks.peak[i] + std::log(above[i]);
  }
  return group;
}

UpperTail LogConcaveDensity::upper_tail(double y) const {
  const std::vector<NodeRow>& rows = *rows_;
  const bool is_up = y >= rows[0].y[model_];
  const size_t lane = is_up * kModelsAtOnce + model_;
  const auto beyond = std::partition_point(rows.begin() + 1, rows.end(),
                                           [&](const NodeRow& row) { return (row.y[lane] <= y) == is_up; });
  if (beyond == rows.end()) return {is_up ? 0.0 : 1.0, 0};
  const NodeRow &low = is_up ? beyond[-1] : *beyond, &high = is_up ? *beyond : beyond[-1];
  const auto node = [lane](const NodeRow& row) { return Node{row.y[lane], row.value[lane], row.slope[lane]}; };
  const Node at = interpolate(node(low), node(high), y);
  return {(high.mass[lane] + mass_between(at, node(high))) / total_, std::exp(at.value) / total_};
}

}  // namespace uclstats
