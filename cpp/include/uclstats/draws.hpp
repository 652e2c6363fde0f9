#pragma once

#include <vector>

#include "uclstats/kernels.hpp"

namespace uclstats {

// Monte Carlo draws of one quantity, with the spare room that the kernels write into.
class Draws {
 public:
  void resize(size_t n) {
    size_ = n;
    if (values_.size() < n + kTile + kPadding) values_.resize(n + kTile + kPadding);
  }
  size_t size() const { return size_; }
  double* data() { return values_.data(); }
  double& operator[](size_t i) { return values_[i]; }

  // The rank-th smallest, from 1. The draws keep their order.
  double order_statistic(size_t rank, std::vector<double>& scratch) {
    if (scratch.size() < 2 * (size_ + kPadding)) scratch.resize(2 * (size_ + kPadding));
    return kernels().select(values_.data(), size_, rank - 1, scratch.data());
  }

 private:
  size_t size_ = 0;
  std::vector<double> values_;
};

}  // namespace uclstats
