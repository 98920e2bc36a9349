// A full adder has inputs x = 1 and z = 1 and gives sum = 1 and carry = 0, which no input y
// explains. This lists the likeliest sets of broken gates. The wires are in the model but not in
// the projection, so each diagnosis appears once, with its best explanation.
#include <arbopt/rank.hpp>
#include <cmath>
#include <cstdio>
#include <functional>
#include <string>
#include <vector>

namespace {

constexpr int kBroken = 1;

/// Returns the gate's mode variable. A broken gate may put out anything.
int add_gate(arbopt::Model& model, const std::string& name, double failure,
             const std::function<int(int, int)>& logic, int left, int right, int output) {
  const int mode = model.add_variable(std::vector<std::string>{"good", "broken"}, name);
  arbopt::FactorTable table;
  for (int row = 0; row < 8; ++row) {
    table.entries.push_back(logic(row >> 2, row >> 1 & 1) == (row & 1) ? 1 - failure : 0);
  }
  table.entries.resize(16, failure);
  model.add_factors({mode, left, right, output}, table, name);
  return mode;
}

}  // namespace

int main() {
  arbopt::Model adder(arbopt::Entries::factors);
  const auto wire = [&](const char* name) { return adder.add_variable(2, name); };
  const int x = wire("x"), y = wire("y"), z = wire("z"), sum = wire("sum"), carry = wire("carry");
  const int u = wire("u"), v = wire("v"), w = wire("w");
  const std::vector<int> gates = {
      add_gate(adder, "and1", 0.01, std::bit_and(), x, y, w),
      add_gate(adder, "xor1", 0.05, std::bit_xor(), x, y, u),
      add_gate(adder, "and2", 0.01, std::bit_and(), u, z, v),
      add_gate(adder, "xor2", 0.05, std::bit_xor(), u, z, sum),
      add_gate(adder, "or1", 0.05, std::bit_or(), v, w, carry),
  };

  arbopt::Options options;
  options.observations = {{x, 1}, {z, 1}, {sum, 1}, {carry, 0}};
  for (const auto& diagnosis : arbopt::Ranking(adder, options, {.best = 6, .project = gates})) {
    std::printf("%.6f ", std::exp(diagnosis.objective.value));
    for (const int gate : gates) {
      if (diagnosis.assignment[gate] != kBroken) continue;
      std::printf(" %s", adder.variables()[gate].name.c_str());
    }
    std::printf("\n");
  }
}
