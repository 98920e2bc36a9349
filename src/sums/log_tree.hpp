// A network laid out along an elimination order, as dense tables of logarithms.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "eliminate/bucket_tree.hpp"
#include "sums/factor_network.hpp"
#include "sums/power_sum.hpp"

namespace arbopt {

/// In the layout of eliminate/table.hpp. A table with no variable is a constant.
struct LogTables {
  std::vector<int> sizes;
  Lists scopes;
  std::vector<std::vector<double>> cells;
  double log_constant = 0;

  int count() const { return scopes.size(); }
  LogView operator[](int table) const { return {scopes[table], cells[table].data()}; }
};

/// It refers to the network. All variables are in the tree's new numbers.
struct LogTree {
  /// Throws Stopped.
  LogTree(const FactorNetwork& factors, std::span<const int> order, Effort& effort);
  /// What the constructor takes.
  static double bytes_for(const FactorNetwork& factors);

  /// How far the entry of a long function lies below the constant that stands for it.
  double shortfall(int function, std::span<const int> assignment) const;

  const FactorNetwork& network;
  BucketTree tree;
  /// One for each function, then one of ones for each variable that has no other. A long function,
  /// a sparse one that is too large to expand, is relaxed to its largest entry.
  LogTables tables;
  Lists long_functions;  ///< by their deepest variable
  /// No product, sum of products or part of one has a finite logarithm further from 0.
  double magnitude = 0;
};

double largest_log(const Factor& function);
double log_product(const FactorNetwork& network, std::span<const int> assignment);
/// The largest absolute value among those that are finite.
double magnitude_of(std::span<const double> logs);
/// The most by which rounding changes a result of so many operations on logarithms of that size.
double rounding_margin(double operations, double magnitude);
/// Turns logarithms into a distribution. False, and they are left alone, if all are -infinity.
bool normalise_logs(std::span<double> logs);

}  // namespace arbopt
