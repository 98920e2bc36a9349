#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>

#include "arbopt/analyze.hpp"
#include "arbopt/solve.hpp"
#include "formats/helpers.hpp"

namespace arbopt::testing {
namespace {

Model path_of_three() {
  Model model;
  for (const char* name : {"a", "say \"b\"", "c"}) model.add_variable(2, name);
  model.add_costs({0, 1}, {{0, 1, 2, 3}});
  model.add_costs({1, 2}, {{4, 1, 2, 3}});
  return model;
}

std::vector<int> order_in(std::string_view text, const Model& model = path_of_three()) {
  const std::string path = ::testing::TempDir() + "order-" + std::to_string(getpid());
  write_file(path, text);
  std::vector<int> order;
  const std::string error = error_of([&] { order = read_order(path, model); });
  std::filesystem::remove(path);
  if (error != "no error") throw Error(error);
  return order;
}

TEST(StructureFiles, AreWrittenAsPaceAndGraphvizHaveThem) {
  const auto text = [](StructureFormat f) {
    return format_structure(path_of_three(), {2, 1, 0}, f);
  };
  EXPECT_EQ(text(StructureFormat::gr), "p tw 3 2\n1 2\n2 3\n");
  EXPECT_EQ(text(StructureFormat::td), "s td 2 2 3\nb 1 1 2\nb 2 2 3\n1 2\n");
  EXPECT_EQ(text(StructureFormat::order), "2 1 0\n");
  EXPECT_HOLDS(text(StructureFormat::dot), R"(c0 -- c1 [label="say \"b\""];)");
}

TEST(StructureFiles, AreToldApartByTheirContent) {
  EXPECT_EQ(order_in("0 2\n1\n"), (std::vector{0, 2, 1}));
  EXPECT_EQ(order_in("7 -1 1 2\n3 7 0 1\n"), (std::vector{0, 2, 1}));
  EXPECT_EQ(order_in("c a path\ns td 3 2 3\nb 2 2 3\nb 3\nb 1 1 2\nc edges\n2 1\n3 1\n"),
            (std::vector{2, 1, 0}));
}

TEST(StructureFiles, FaultsAreNamed) {
  const auto fault_in = [](const char* text) { return error_of([&] { order_in(text); }); };
  EXPECT_HOLDS(fault_in(""), "lacks variable 0");
  EXPECT_HOLDS(fault_in("0 1 1"), "repeats variable 1");
  EXPECT_HOLDS(fault_in("0 1 3"), "the model has 3 variables");
  EXPECT_HOLDS(fault_in("0 -1 0 1\n1 2 1 2\n"), ":2: parent 2 must come before");
  EXPECT_HOLDS(fault_in("0 -1 0 1\n1 -1 2\n"), "function 1 is not covered");
  EXPECT_HOLDS(fault_in("s td 1 4 4\nb 1 1 2 3 4\n"), ":1: the graph has 4 vertices");
  EXPECT_HOLDS(fault_in("s td 2 2 3\nb 1 1 2\nb 1 2 3\n1 2\n"), "bag 1 is given twice");
  EXPECT_HOLDS(fault_in("s td 2 2 3\nb 1 1 2\nb 2 2 3\n1 1\n"), "do not form a tree");
  EXPECT_HOLDS(fault_in("s td 3 2 3\nb 1 1 2\nb 2\nb 3 2 3\n1 2\n2 3\n"), "are not connected");
}

TEST(StructureFiles, ADecompositionComesBackWithItsWidth) {
  Rng rng(1);
  for (int round = 0; round < 60; ++round) {
    const Model model = random_problem(rng, 3000).model();
    const Analysis analysis = analyze(model);
    const std::string text = format_structure(model, analysis.order, StructureFormat::td);
    EXPECT_EQ(analyze(model, {.order = order_in(text, model)}).width, analysis.width);
  }
}

TEST(Analysis, CountsAndForecasts) {
  Model model = path_of_three();
  model.add_variable(5);
  const Analysis analysis = analyze(model, {.order = {1, 0, 2, 3}});
  EXPECT_EQ(analysis.largest_domain, 5);
  EXPECT_EQ(analysis.entries, 8);
  EXPECT_EQ(analysis.components, 2);
  EXPECT_EQ(analysis.largest_component, 3);
  EXPECT_EQ(analysis.width, 2);
  EXPECT_EQ(analysis.height, 3);
  EXPECT_TRUE(analysis.elimination.fits);
  EXPECT_EQ(analyze(model).width, 1);
  EXPECT_EQ(solve(model, {.method = Method::bucket, .order = analysis.order}).stats["width"], 2);
}

}  // namespace
}  // namespace arbopt::testing
