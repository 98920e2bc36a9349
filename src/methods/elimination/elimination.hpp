// Bucket and cluster-tree elimination as methods: find an order, with effort in proportion to what
// it can save, predict the memory, and then either eliminate or refuse with an Error.
#pragma once

#include "model/monitor.hpp"
#include "model/network.hpp"
#include "model/settings.hpp"

namespace arbopt {

// Both are instantiated for SumAlgebra, MaxAlgebra and LexAlgebra.

template <class Algebra>
void bucket_elimination(const BasicNetwork<Algebra>& network, const Settings& settings,
                        BasicMonitor<typename Algebra::Value>& monitor);

template <class Algebra>
void cluster_tree_elimination(const BasicNetwork<Algebra>& network, const Settings& settings,
                              BasicMonitor<typename Algebra::Value>& monitor);

}  // namespace arbopt
