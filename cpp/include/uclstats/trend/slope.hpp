// The Theil-Sen line. With nondetects its slope is where Kendall's S of the residuals changes sign.
#pragma once

#include "uclstats/trend/series.hpp"

namespace uclstats {

// A slope or an end that the data do not bound is infinite.
struct Line {
  double slope, low, high, intercept;
};

// The ends are where S of the residuals is `critical_s` and minus that. Up to `most_kept` slopes are kept in
// `scratch`; more are counted in passes, with no memory for them.
Line theil_sen(const Seasons& seasons, double critical_s, std::vector<double>& scratch, size_t most_kept = 1 << 20);

}  // namespace uclstats
