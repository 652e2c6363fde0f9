#pragma once

#include <algorithm>
#include <cmath>

#include "uclstats/base/constants.hpp"

namespace uclstats {

struct Residual {
  double value;
  double slope = kNaN;  // left out, the secant stands in for it
};

// The root of an increasing function, by Newton's steps kept inside the bracket found so far; NaN if there is none.
// `stride` limits a step while there is no bracket, and doubles with each use. The step that follows a residual below
// `tolerance` is still taken, so the result is good to about its square.
class RootSearch {
 public:
  RootSearch() = default;
  RootSearch(double x, double stride, double tolerance) : x_(x), stride_(stride), tolerance_(tolerance) {}

  bool is_done() const { return is_done_; }
  // Where the next residual is wanted, or else the root.
  double x() const { return x_; }

  void take(const Residual& residual) {
    const double value = residual.value;
    if (std::isnan(value)) return end_at(kNaN);
    if (value == 0) return end_at(x_);
    (value < 0 ? below_ : above_) = x_;

    const double slope = std::isnan(residual.slope) ? (value - last_.value) / (x_ - last_x_) : residual.slope;
    double next = x_ - value / slope;
    bool is_close = std::abs(value) < tolerance_;
    if (std::abs(last_.value) < 0.5 && std::abs(value) < 0.1 * std::abs(last_.value) && last_.slope > 0 &&
        residual.slope > 0) {
      // Hermite's cubic for the inverse function: its error is the square of the product of the two residuals.
      const double width = last_.value - value, secant = (last_x_ - x_) / width;
      const double second = (secant - 1 / slope) / width,
                   third = (1 / last_.slope - 2 * secant + 1 / slope) / (width * width);
      next += value * value * (second - third * last_.value);
      is_close = std::abs(value * last_.value) < tolerance_;
    }
    if (is_close && next >= below_ && next <= above_) return end_at(next);
    const bool inside = next > below_ && next < above_;
    if (std::isfinite(above_ - below_)) {
      const bool stalling = std::abs(value) > 0.7 * std::abs(last_.value) && n_steps_ % 2 == 1;
      if (!inside || stalling) next = (below_ + above_) / 2;
      if (next <= below_ || next >= above_) return end_at(x_);
    } else if (!inside || std::abs(next - x_) > stride_) {
      next = x_ - std::copysign(stride_, value);
      stride_ *= 2;
    }
    last_x_ = x_;
    last_ = residual;
    x_ = next;
    if (++n_steps_ == kMostSteps) end_at(kNaN);
  }

 private:
  static constexpr int kMostSteps = 200;

  void end_at(double root) {
    x_ = root;
    is_done_ = true;
  }

  double x_ = kNaN, stride_ = 0, tolerance_ = 0, below_ = -kInfinity, above_ = kInfinity, last_x_ = kNaN;
  Residual last_{kNaN};
  int n_steps_ = 0;
  bool is_done_ = false;
};

template <class Function>
double solve_increasing(const Function& residual_at, double x, double stride, double tolerance) {
  RootSearch search(x, stride, tolerance);
  while (!search.is_done()) search.take(residual_at(search.x()));
  return search.x();
}

}  // namespace uclstats
