#include "uclstats/batch/rules.hpp"

#include <algorithm>
#include <cmath>

namespace uclstats {
namespace {

bool all_hold(const std::vector<RuleTable::Range>& ranges, const double* row) {
  return std::all_of(ranges.begin(), ranges.end(), [row](const RuleTable::Range& range) {
    return range.low <= row[range.field] && row[range.field] <= range.high;
  });
}

template <class Items>
Stages stages_in_ranges(const Items& items) {
  Stages stages = 0;
  for (const auto& item : items)
    for (const RuleTable::Range& range : item.ranges) stages |= kFields[range.field].stage;
  return stages;
}

void take(const RuleTable::Method& method, const double* row, Decision& decision) {
  const bool is_finite = std::isfinite(row[method.field]);
  decision.status = is_finite ? kOk : kNoRecommendation;
  decision.method = is_finite ? method.number : kNone;
  decision.value = is_finite ? row[method.field] : kNaN;
}

Stages called_for(const RuleTable& table, const Decision& decision) {
  return decision.cell == kNone ? 0 : table.cells[decision.cell].stages;
}

}  // namespace

Decision RuleTable::decide(const double* row) const {
  const double n = row[field::n], n_detects = row[field::n_detects];
  if (n > 0 && n_detects == 0) return {kNoDetects};
  if (n < fewest_values) return {kTooFewValues};
  if (n_detects < fewest_detects) return {kTooFewDetects};
  if (row[field::minimum] == row[field::maximum]) return {kNoVariation};

  Decision decision;
  const auto finding =
      std::find_if(findings.begin(), findings.end(), [row](const Finding& each) { return all_hold(each.ranges, row); });
  if (finding != findings.end()) decision.distribution = finding->distribution;
  const auto cell = std::find_if(cells.begin(), cells.end(), [&](const Cell& each) {
    return std::count(each.distributions.begin(), each.distributions.end(), decision.distribution) &&
           all_hold(each.ranges, row);
  });
  if (cell == cells.end()) return decision;

  decision.cell = static_cast<int>(cell - cells.begin());
  for (const Method& method : cell->candidates) {
    const bool is_better = decision.method == kNone || (cell->takes_largest && row[method.field] > decision.value);
    if (is_better && std::isfinite(row[method.field])) take(method, row, decision);
  }
  if (if_below_mean && decision.value < row[field::center]) {
    decision.displaced = decision.method;
    take(*if_below_mean, row, decision);
  } else if (decision.status == kOk) {
    decision.has_remark = cell->may_be_erratic || decision.method != cell->candidates.front().number;
  }
  return decision;
}

Stages RuleSet::evidence() const {
  Stages stages = kMomentLimits | kKaplanMeier;
  for (const RuleTable* table : {&full, &censored, &rival})
    stages |= stages_in_ranges(table->findings) | stages_in_ranges(table->cells);
  return stages;
}

Stages RuleSet::judge(double* row) const {
  const bool is_full = row[field::n] == row[field::n_detects];
  row[field::center] = row[is_full ? field::mean : field::km_mean];
  row[field::t_limit] = row[is_full ? field::student_t : field::km_t];
  const RuleTable& table = is_full ? full : censored;
  const Decision own = table.decide(row), other = is_full ? rival.decide(row) : Decision{};
  row[field::status] = own.status;
  row[field::distribution] = own.distribution;
  row[field::cell] = own.cell;
  row[field::method] = own.method;
  row[field::ucl] = own.value;
  row[field::displaced] = own.displaced;
  row[field::has_remark] = own.has_remark;
  row[field::tested] = tests_choose && own.method != kNone ? own.distribution : kNone;
  row[field::rival_differs] = other.cell != kNone && other.method != own.method;
  row[field::rival_distribution] = other.distribution;
  row[field::rival_method] = other.method;
  row[field::rival_ucl] = other.value;
  return called_for(table, own) | called_for(rival, other);
}

}  // namespace uclstats
