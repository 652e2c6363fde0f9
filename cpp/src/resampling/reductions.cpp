#include "uclstats/resampling/reductions.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>

#include "uclstats/base/parallel.hpp"
#include "uclstats/kernels/kernels.hpp"

namespace uclstats {
namespace {

// Consecutive resamples: `count` rows of `length` indices, the first of which is number `first` of `total`.
struct Chunk {
  const std::uint32_t* indices;
  size_t length, first, count, total;
};

// A reduction with its values arranged for the work, which is split into parts of `sets_per_part` data sets.
class Reducer {
 public:
  virtual ~Reducer() = default;

  void reduce(const Chunk& chunk) const {
    const size_t n_parts = (reduction_.n_sets + sets_per_part_ - 1) / sets_per_part_;
    const auto run = [&](size_t part) {
      reduce_part(part, chunk, reduction_.out + part * sets_per_part_ * chunk.total + chunk.first);
    };
    if (n_parts == 1) return run(0);
    constexpr double kNanosecondsPerIndex = 1.5;
    const double work = static_cast<double>(n_parts * chunk.count * chunk.length);
    run_workers(threads_for(reduction_.workers, kNanosecondsPerIndex * work), n_parts, [&](Tasks& tasks) {
      while (const auto part = tasks.next()) run(*part);
    });
  }

 protected:
  Reducer(const Reduction& reduction, size_t sets_per_part) : reduction_(reduction), sets_per_part_(sets_per_part) {}
  virtual void reduce_part(size_t part, const Chunk& chunk, double* out) const = 0;

  const Reduction reduction_;
  const size_t sets_per_part_;
};

// `Width` data sets lie side by side.
template <class T, size_t Width>
class Sums final : public Reducer {
 public:
  explicit Sums(const Reduction& reduction) : Reducer(reduction, Width) {
    const size_t n = reduction.size;
    values_.resize((reduction.n_sets + Width - 1) / Width * n);
    present_.resize(reduction.skips_nan ? values_.size() : 0);
    for (size_t set = 0; set < reduction.n_sets; ++set) {
      for (size_t i = 0; i < n; ++i) {
        const auto value = static_cast<T>(reduction.values[set * n + i]);
        const bool is_skipped = reduction.skips_nan && std::isnan(value);
        values_[set / Width * n + i].of_set[set % Width] = is_skipped ? 0 : value;
        if (reduction.skips_nan) present_[set / Width * n + i].of_set[set % Width] = !is_skipped;
      }
    }
  }

 private:
  void reduce_part(size_t part, const Chunk& chunk, double* out) const override {
    const auto start = [&](const std::vector<Row>& rows) {
      return rows.empty() ? nullptr : reinterpret_cast<const T*>(&rows[part * reduction_.size]);
    };
    const T *x = start(values_), *present = start(present_);
    const SummedResamples resamples{chunk.indices,
                                    chunk.count,
                                    chunk.length,
                                    reduction_.is_pairwise,
                                    reduction_.kind == ReductionKind::kSquares,
                                    reduction_.parameter};
    if constexpr (Width > 1) {
      kernels().sum_tiles(x, present, resamples, std::min(Width, reduction_.n_sets - part * Width), out, chunk.total);
    } else if constexpr (std::is_same_v<T, float>) {
      kernels().sum_floats(x, present, resamples, out);
    } else {
      kernels().sum_doubles(x, present, resamples, out);
    }
  }

  struct alignas(Width > 1 ? 64 : sizeof(T)) Row {
    T of_set[Width];
  };
  std::vector<Row> values_, present_;
};

// Counts how often a resample holds each rank, and goes up the ranks. NaN has the last ones.
template <class T>
class Quantiles final : public Reducer {
 public:
  explicit Quantiles(const Reduction& reduction)
      : Reducer(reduction, 1),
        sorted_(reduction.n_sets * reduction.size),
        ranks_(sorted_.size()),
        n_present_(reduction.n_sets) {
    const size_t n = reduction.size;
    std::vector<std::uint32_t> order(n);
    for (size_t set = 0; set < reduction.n_sets; ++set) {
      checkpoint_every(1 << 10, set);
      const double* x = reduction.values + set * n;
      std::iota(order.begin(), order.end(), std::uint32_t{0});
      const auto end = std::partition(order.begin(), order.end(), [x](size_t i) { return !std::isnan(x[i]); });
      std::sort(order.begin(), end, [x](size_t a, size_t b) { return x[a] < x[b]; });
      n_present_[set] = static_cast<size_t>(end - order.begin());
      for (size_t rank = 0; rank < n; ++rank) {
        sorted_[set * n + rank] = static_cast<T>(x[order[rank]]);
        ranks_[set * n + order[rank]] = static_cast<std::uint32_t>(rank);
      }
    }
  }

 private:
  void reduce_part(size_t set, const Chunk& chunk, double* out) const override {
    const size_t n = reduction_.size, n_present = n_present_[set];
    const std::uint32_t *ranks = &ranks_[set * n], *at = chunk.indices;
    std::vector<std::uint32_t> counts(n);
    for (size_t k = 0; k < chunk.count; ++k, at += chunk.length) {
      std::fill(counts.begin(), counts.end(), 0);
      for (size_t i = 0; i < chunk.length; ++i) ++counts[ranks[at[i]]];
      std::partial_sum(counts.begin(), counts.end(), counts.begin());
      const size_t held = n_present ? counts[n_present - 1] : 0;
      const bool has_value = reduction_.skips_nan ? held > 0 : held == chunk.length;
      out[k] = has_value ? interpolate(&sorted_[set * n], counts, held) : kNaN;
    }
  }

  T interpolate(const T* sorted, const std::vector<std::uint32_t>& totals, size_t held) const {
    const auto value_of = [&](size_t order) {
      std::uint32_t rank = 0;
      for (const std::uint32_t total : totals) rank += total <= static_cast<std::uint32_t>(order);
      return sorted[rank];
    };
    if (reduction_.kind == ReductionKind::kMedian)
      return held % 2 ? value_of(held / 2) : (value_of(held / 2 - 1) + value_of(held / 2)) / 2;
    const double place = static_cast<double>(held - 1) * reduction_.parameter;
    const auto order = static_cast<size_t>(place);
    const double share = place - static_cast<double>(order);
    const T below = value_of(order), above = value_of(std::min(order + 1, held - 1)), gap = above - below;
    return share < 0.5 ? below + gap * static_cast<T>(share) : above - gap * static_cast<T>(1 - share);
  }

  std::vector<T> sorted_;
  std::vector<std::uint32_t> ranks_;
  std::vector<size_t> n_present_;
};

std::unique_ptr<Reducer> make_reducer(const Reduction& reduction) {
  constexpr size_t kFewestSideBySide = 8;
  if (reduction.kind == ReductionKind::kMedian || reduction.kind == ReductionKind::kQuantile) {
    if (reduction.in_floats) return std::make_unique<Quantiles<float>>(reduction);
    return std::make_unique<Quantiles<double>>(reduction);
  }
  if (reduction.in_floats) return std::make_unique<Sums<float, 1>>(reduction);
  if (reduction.n_sets < kFewestSideBySide) return std::make_unique<Sums<double, 1>>(reduction);
  return std::make_unique<Sums<double, kSetsSideBySide>>(reduction);
}

// One data set's indices stay in the nearest cache. Many take more at once, to be worth the threads.
size_t resamples_per_chunk(size_t length, size_t n_sets) {
  return std::max<size_t>(1, (n_sets == 1 ? 4096 : 1 << 19) / length);
}

}  // namespace

void reduce_resamples(const std::vector<ResampledSample>& samples, WordStream& stream, bool is_legacy,
                      size_t n_resamples, size_t batch) {
  std::vector<std::vector<std::unique_ptr<Reducer>>> reducers(samples.size());
  for (size_t s = 0; s < samples.size(); ++s)
    for (const Reduction& reduction : samples[s].reductions) reducers[s].push_back(make_reducer(reduction));
  std::vector<std::uint32_t> indices;
  size_t n_chunks = 0;
  for (size_t start = 0; start < n_resamples; start += batch) {
    const size_t end = std::min(n_resamples, start + batch);
    for (size_t s = 0; s < samples.size(); ++s) {
      const ResampledSample& sample = samples[s];
      const size_t n = sample.size,
                   most = resamples_per_chunk(n, reducers[s].empty() ? 1 : sample.reductions[0].n_sets);
      for (size_t first = start; first < end; first += most) {
        checkpoint_every(16, n_chunks++);
        const size_t count = std::min(most, end - first);
        indices.resize(std::max(indices.size(), count * n));
        draw_below(stream, is_legacy, static_cast<std::uint32_t>(n), indices.data(), count * n);
        if (first < sample.n_shown)
          std::copy_n(indices.data(), std::min(count, sample.n_shown - first) * n, sample.first_indices + first * n);
        for (const auto& reducer : reducers[s]) reducer->reduce({indices.data(), n, first, count, n_resamples});
      }
    }
  }
}

void reduce_jackknife(const Reduction& reduction) {
  const auto reducer = make_reducer(reduction);
  const size_t n = reduction.size, length = n - 1, most = std::min(n, resamples_per_chunk(length, reduction.n_sets));
  std::vector<std::uint32_t> indices(most * length);
  for (size_t row = 0; row < most; ++row) std::iota(&indices[row * length], &indices[row * length] + length, 1u);
  for (size_t first = 0; first < n; first += most) {
    checkpoint_every(16, first / most);
    const size_t count = std::min(most, n - first);
    // A row's indices are one too high until the value that it leaves out has moved past them.
    for (size_t row = 0; row < count; ++row)
      for (size_t i = first ? first + row - most : 0; i < first + row; ++i) --indices[row * length + i];
    reducer->reduce({indices.data(), length, first, count, n});
  }
}

void reduce_whole(const Reduction& reduction) {
  std::vector<std::uint32_t> indices(reduction.size);
  std::iota(indices.begin(), indices.end(), 0u);
  make_reducer(reduction)->reduce({indices.data(), reduction.size, 0, 1, 1});
}

}  // namespace uclstats
