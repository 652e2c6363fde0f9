// The batch entry and its threads. Under the sanitizers this runs every stage on awkward data.
#include "uclstats/batch/batch.hpp"

#include <cstring>
#include <stdexcept>

#include "check.hpp"
#include "uclstats/base/parallel.hpp"
#include "uclstats/base/random.hpp"
#include "uclstats/limits/fiducial.hpp"

using namespace uclstats;

namespace {

struct DataSets {
  std::vector<double> values;
  std::vector<std::uint8_t> nondetect;
  std::vector<std::int64_t> offsets{0}, positions;

  void add(const std::vector<double>& x, double limit = -kInfinity) {
    for (const double value : x) {
      values.push_back(value < limit ? limit : value);
      nondetect.push_back(value < limit);
    }
    offsets.push_back(static_cast<std::int64_t>(values.size()));
  }

  std::vector<double> evaluate(unsigned workers, size_t n_resamples = 333) const {
    std::vector<field::Index> fields;
    for (size_t i = 0; i < field::kCount; ++i) fields.push_back(static_cast<field::Index>(i));
    Batch batch;
    batch.count = offsets.size() - 1;
    batch.values = values.data();
    batch.offsets = offsets.data();
    batch.nondetect = nondetect.data();
    if (!positions.empty()) batch.positions = positions.data();
    BatchOptions options;
    options.workers = workers;
    options.n_resamples = n_resamples;
    std::vector<double> table(batch.count * fields.size());
    evaluate_batch(batch, fields, options, table.data());
    return table;
  }
};

std::vector<double> gamma_values(size_t n, double shape, double scale) {
  Random random(n);
  std::vector<double> x(n);
  for (double& value : x) value = scale * random.gamma(shape);
  return x;
}

bool same_bits(const std::vector<double>& a, const std::vector<double>& b) {
  return a.size() == b.size() && std::memcmp(a.data(), b.data(), a.size() * sizeof(double)) == 0;
}

template <class Error, class Work>
bool throws(const Work& work) {
  try {
    work();
  } catch (const Error&) {
    return true;
  }
  return false;
}

}  // namespace

TEST(known_limits) {
  DataSets sets;
  sets.add({2, 3, 5, 8, 13});
  sets.add({0, 0, 2, 3, 5, 8}, 1);
  const std::vector<double> table = sets.evaluate(1);
  CHECK(is_close(table[field::student_t], 10.431595, 1e-7));
  CHECK(is_close(table[field::kCount + field::km_standard_error], 1.175889, 1e-6));
}

TEST(threads_change_no_bit) {
  DataSets sets;
  for (size_t n = 0; n < 70; ++n)
    sets.add(gamma_values(n, n % 3 ? 2 : 0.02, n % 5 ? 1 : 1e200), n % 4 ? -kInfinity : 0.7);
  for (const std::vector<double>& x :
       {std::vector<double>{1, 1, 1, 1, 9}, {0.5, 0.5, 0.5, 0.5}, {-3, 0, kNaN, 2, 7}, {5e-324, 1, 1e308, 1.7e308}})
    sets.add(x);
  sets.add(gamma_values(1500, 1, 1));
  const std::vector<double> alone = sets.evaluate(1);
  CHECK(same_bits(alone, sets.evaluate(2)) && same_bits(alone, sets.evaluate(7)));
}

TEST(threads_within_one_data_set_change_no_bit) {
  for (const double limit : {-kInfinity, 0.5}) {
    DataSets sets;
    sets.add(gamma_values(1100, 1, 1), limit);
    CHECK(same_bits(sets.evaluate(1, 1500), sets.evaluate(3, 1500)));
  }
}

TEST(large_data_sets_with_nondetects_get_together_the_bits_that_they_get_alone) {
  DataSets together;
  std::vector<double> alone;
  for (const auto& [n, limit] : {std::pair{1001, 0.5}, {30, 0.5}, {1271, 2.0}, {1016, 5.5}}) {
    DataSets one;
    for (DataSets* sets : {&one, &together}) sets->add(gamma_values(n, 1, 1), limit);
    const std::vector<double> row = one.evaluate(2);
    CHECK(row[field::gamma_fiducial] > 0);
    alone.insert(alone.end(), row.begin(), row.end());
  }
  CHECK(same_bits(alone, together.evaluate(3)));
}

TEST(independent_data_sets_differ_by_their_positions_alone) {
  for (const size_t n : {7, 30}) {
    DataSets sets;
    for (size_t i = 0; i < 40; ++i) {
      sets.add(gamma_values(n, 1, 1), i % 2 ? 0.3 : -kInfinity);
      sets.positions.push_back(i % 20);
    }
    const std::vector<double> table = sets.evaluate(1, 600);
    const auto half = table.begin() + table.size() / 2;
    CHECK(same_bits(table, sets.evaluate(3, 600)) && same_bits({table.begin(), half}, {half, table.end()}));
    CHECK(table[field::bootstrap_standard] != table[2 * field::kCount + field::bootstrap_standard]);
  }
}

TEST(samples_drawn_in_blocks_get_limits_near_students) {
  DataSets sets;
  sets.add(gamma_values(16385, 5, 1));
  const std::vector<double> row = sets.evaluate(2, 400);
  const double margin = row[field::student_t] - row[field::mean];
  for (const field::Index limit : {field::bootstrap_percentile, field::km_bootstrap_percentile})
    CHECK(is_close(row[limit] - row[field::mean], margin, 0.25));
  CHECK(same_bits(row, sets.evaluate(1, 400)));
}

TEST(predictions_from_fiducial_draws_ascend) {
  Sample sample;
  sample.values = gamma_values(20, 2, 1);
  sample.arrange();
  sample.take_moments();
  sample.take_logs();
  Fiducial fiducial;
  CHECK(fiducial.fit(sample, {0.4, 0.4, 0.9}, 20001, 0, 2));
  Draws means, future, highest;
  fiducial.means(means);
  fiducial.future_means(3, future);
  fiducial.future_order_statistics(2, 2, 5, highest);
  CHECK(quantile_with_error(means, 0.95).value < quantile_with_error(future, 0.95).value);
  CHECK(quantile_with_error(future, 0.95).value < quantile_with_error(highest, 0.95).value);
}

TEST(an_error_in_any_thread_reaches_the_caller) {
  for (size_t failing = 0; failing < 40; failing += 3) {
    CHECK(throws<std::domain_error>([&] {
      run_workers(4, 40, [&](Tasks& tasks) {
        while (const auto task = tasks.next())
          if (*task == failing) throw std::domain_error("in a worker");
      });
    }));
  }
  DataSets sets;
  for (size_t n = 10; n < 60; ++n) sets.add(n == 40 ? std::vector<double>{1, kInfinity} : gamma_values(n, 1, 1));
  CHECK(throws<std::invalid_argument>([&] { sets.evaluate(3); }));
}

TEST(an_interrupt_stops_every_thread) {
  InterruptScope scope([] { throw std::runtime_error("interrupted"); });
  CHECK(throws<std::runtime_error>([] {
    run_workers(3, 3, [](Tasks&) {
      for (;;) checkpoint();
    });
  }));
}
