// What each format means, and what a faulty file is told.
#include <gtest/gtest.h>

#include <cmath>

#include "formats/helpers.hpp"
#include "formats/readers.hpp"

namespace arbopt::testing {
namespace {

using enum Format;

std::string cfn_file(const std::string& functions, const std::string& mustbe = "<100") {
  return "{problem: {name: p, mustbe: " + mustbe +
         "}\nvariables: {a: [lo hi], b: 2}\nfunctions: {\n" + functions + "}}";
}

TEST(Wcsp, TheBoundForbidsEntriesAndTotals) {
  EXPECT_EQ(worth(wcsp, "p 2 2 2 10  2 2  1 0 0 1 1 6  2 0 1 1 2 0 1 10 1 1 4"), "1 - 7 -");
}

TEST(Wcsp, TakesConstantsIntervalsAndRepeatedTuples) {
  EXPECT_EQ(worth(wcsp, "p 1 3 3 99  -3  0 5 0  0 9 1 2  1 0 0 2 1 8 1 3"), "7 10 7");
}

TEST(Wcsp, ASharedTableKeepsItsDefaultBelowArityFour) {
  EXPECT_EQ(worth(wcsp, "p 2 2 2 99  2 2  -2 0 1 0 1 0 1 5  2 1 0 7 -1"), "0 5 5 0");
  EXPECT_EQ(worth(wcsp, "p 4 2 2 99  2 1 1 1  -4 0 1 2 3 1 1 0 0 0 0 5  4 0 3 2 1 7 -1"), "10 8");
}

TEST(Wcsp, NumbersNearTheEndOf64BitsAreExactOrRefused) {
  const std::string head = "p 1 2 1 100000000000000000000000 2 1 0 ";
  EXPECT_EQ(worth(wcsp, head + "9223372036854775806 1 1 1e23"), "9223372036854775806 -");
  EXPECT_HOLDS(fault(wcsp, head + "9223372036854775807 0"), "overflows");
  EXPECT_EQ(worth(wcsp, "p 1 2 1 9 2 1 0 2.0 1 1 99999999999999999999"), "2 -");
}

TEST(Wcsp, ATableIsDenseOnlyIfThatIsSmall) {
  const Model model = parse_model("p 3 99 2 9  2 99 99  1 0 0 1 1 3  2 1 2 0 1 5 5 3", {wcsp});
  EXPECT_FALSE(model.functions()[0].costs->is_sparse());
  EXPECT_TRUE(model.functions()[1].costs->is_sparse());
}

TEST(Cfn, TakesDenseSparseSharedAndConstantTables) {
  EXPECT_EQ(worth(cfn, cfn_file("f: {scope: [a b] costs: [1.5 -2 inf 0]}", "<9.0")),
            "1.5 -2.0 - 0.0");
  EXPECT_EQ(worth(cfn, cfn_file("{scope: [a 1] defaultcost: 1 costs: [hi v0 5, 0 1 7]}")),
            "1 7 5 1");
  EXPECT_EQ(worth(cfn, cfn_file("{scope: [] costs: [3]} {scope: [] defaultcost: 4 costs: []}")),
            "7 7 7 7");
  EXPECT_EQ(worth(cfn, cfn_file("g: {scope: [b] costs: f} f: {scope: [a] costs: [0 1]}"
                                "h: {scope: [b] costs: g}")),
            "0 2 1 3");
}

TEST(Cfn, TheBoundLimitsOnlyTheTotalAndKeepsItsSign) {
  EXPECT_EQ(worth(cfn, cfn_file("{scope: [a] costs: [9 0]} {scope: [b] costs: [-10 0]}", "<-0.5")),
            "-1.0 - -10.0 -");
  EXPECT_EQ(worth(cfn, cfn_file("{scope: [a b] costs: [1 2 3 inf]}", ">1")), "- 2 3 -");
}

TEST(Cfn, CutsOffFurtherDecimalsWithAWarning) {
  std::string warning;
  const ReadOptions options{.format = cfn, .on_warning = [&](auto text) { warning = text; }};
  parse_model(cfn_file("{scope: [a] costs: [1.500 2]}", "<9.0"), options);
  EXPECT_EQ(warning, "");
  EXPECT_EQ(worth(parse_model(cfn_file("{scope: [a] costs: [1.29 -1.29]}", "<9.0"), options)),
            "1.2 1.2 -1.2 -1.2");
  EXPECT_HOLDS(warning, ":4: costs such as '1.29' are cut off after 1 decimals");
}

TEST(Cfn, TakesFilesWithoutTags) {
  EXPECT_EQ(worth(cfn, "# note\n{{t <9} [2 -2] {{[x0 1] [3 1 4 1]} // more\n f {[0] 0 [1 2]}}}"),
            "3 1 6 3");
}

TEST(Cfn, MayLackItsLastBracketButNoMore) {
  const std::string text = cfn_file("{scope: [a] costs: [1 2]}");
  EXPECT_EQ(worth(cfn, text.substr(0, text.size() - 1)), "1 1 2 2");
  for (std::size_t size = 0; size + 1 < text.size(); ++size) {
    EXPECT_NE(fault(cfn, text.substr(0, size)), "no error") << size;
  }
}

TEST(Cfn, TakesOrdinaryJson) {
  const Model model = parse_model(R"({"functions": [{"costs": ["10", "é: [x]", 2.5E+1],
      "defaultcost": 1e-1, "name": "f", "scope": ["1", "\u5b66 \"b\" \ud83d\ude00"]},
      {"costs": [[0, Infinity], [0, 0]], "scope": [0, 1]}],
    "variables": {"1": ["10", "0"], "学 \"b\" 😀": ["\u00e9: [x]", "// y"]},
    "problem": {"mustbe": "<99.0", "name": "my problem"}})",
                                  {cfn});
  EXPECT_EQ(worth(model), "25.0 - 0.1 0.1");
  EXPECT_EQ(model.name(), "my problem");
  EXPECT_EQ(model.variables()[1].name, "学 \"b\" 😀");
  EXPECT_EQ(model.variables()[1].labels[0], "é: [x]");
}

TEST(Uai, KeepsTheOrderOfScopesAndNeverNormalises) {
  const Model model = parse_model("BAYES 2 2 3 1 2 1 0 6 0 0 .5 2e0 1E-300 0,25", {uai});
  EXPECT_EQ(model.functions()[0].scope, (std::vector{1, 0}));
  EXPECT_EQ(model.functions()[0].factors->entries, (std::vector<double>{0, 0, .5, 2, 1e-300, .25}));
  EXPECT_EQ(worth(lg, "MARKOV 1 3 2 1 0 0 3 -1.5 -inf 2 1 1"), "-0.5 - 3");
}

TEST(Ergo, PutsTheChildAfterItsParents) {
  const Model model =
      parse_model("/* a * net */ 2 2 2\n1 1\n0\n/**/ 4 .9 .1 .2 .8 2 .3 .7 /* Names */ a b", {erg});
  EXPECT_EQ(model.functions()[0].scope, (std::vector{1, 0}));
  EXPECT_DOUBLE_EQ(evaluate(model, {0, 1})->value, std::log(.2 * .7));
}

TEST(Clauses, TakeEveryDialect) {
  EXPECT_EQ(worth(cnf, "c hi\np cnf 2 3\n1 -2 0\nc between\n1 1 0 2 -2 0\n%\n0\n"), "1 2 0 0");
  EXPECT_EQ(worth(wcnf, "p wcnf 2 2\n4 1 0\n3 0\n"), "7 7 3 3");
  EXPECT_EQ(worth(wcnf, "p wcnf 2 3 5\n4 1 0\n4 2 0\n5 -1 -2 0\n"), "8 4 4 -");
  EXPECT_EQ(worth(wcnf, "h 1 2 0\n0 1 0\n7 -2 0\n"), "- 7 0 7");
}

TEST(Qpbo, DoublesProductsAndReadsSpins) {
  EXPECT_EQ(worth(qpbo, "2 3  1 1 1  2 2 1  1 2 -3"), "0 1 1 -4");
  EXPECT_EQ(worth(qpbo, "-2 2  1 1 0.5  1 2 1"), "2.5 -1.5 -2.5 1.5");
  EXPECT_EQ(worth(qpbo, "1 1  1 1 -0.12345678"), "0.0000000 -0.1234568");
  EXPECT_EQ(parse_model("1 -1 1 1 1", {qpbo}).sense(), Sense::maximize);
}

TEST(Faults, AreToldWithLineAndCause) {
  const std::string wcsp_head = "p 2 2 1 9\n2 2\n";
  const std::string uai_head = "MARKOV\n1\n2\n1\n1 0\n";
  const struct {
    Format format;
    std::string text;
    const char* message;
  } cases[] = {
      {wcsp, "", ":1: the file ends where the problem's name"},
      {wcsp, wcsp_head, ":2: the file ends where function 1 of 1"},
      {wcsp, wcsp_head + "2 0 1 0 2\n0 0 1\n", ":4: the file ends where a value index"},
      {wcsp, wcsp_head + "0 1 0\n0 1 0\n", ":4: found '0' after the 1 functions"},
      {wcsp, wcsp_head + "2 0 2 0 0", ":3: '2' is out of range for a variable index"},
      {wcsp, wcsp_head + "1 0 0 1\n2 1", ":4: '2' is out of range for a value index"},
      {wcsp, wcsp_head + "1 0 0 1\n1 much", ":4: expected a cost, found 'much'"},
      {wcsp, wcsp_head + "1 0 0 1\n1 -4", ":4: a cost cannot be negative"},
      {wcsp, wcsp_head + "1 0 0 1\n1 0.5", ":4: a cost must be a whole number"},
      {wcsp, wcsp_head + "2 0 1 0 -1", ":3: shared table 1 is not defined"},
      {wcsp, wcsp_head + "2 0 1 -1 circuit", "'circuit' is unknown"},
      {wcsp, wcsp_head + "0\u00a01 0", "0<no-break space>1"},
      {wcsp, wcsp_head + std::string(9, '\0'), ":3: a NUL byte"},
      {wcsp, "p 1 2 0 9\n0", ":2: a domain size cannot be 0"},
      {wcsp, "p 40000000 2 0 9\n2", ":1: the number of variables is 40000000, but the file is"},
      {wcsp, wcsp_head + "2 0 1 0 1999999999", ":3: the number of tuples is 1999999999, but"},
      {wcsp, std::string(70000, 'p'), "longer than the limit"},
      {uai, "MARKOW 1", ":1: expected MARKOV or BAYES"},
      {uai, uai_head + "2\n1 nan", ":7: 'nan' is not a number"},
      {uai, uai_head + "2\n1 -0.5", ":7: the probability -0.5 is negative"},
      {uai, uai_head + "2\n1 inf", ":7: a table entry cannot be infinite"},
      {uai, uai_head + "2\n1 1e-999", ":7: '1e-999' is beyond the range"},
      {uai, uai_head + "2\n1 1,250", ":7: '1,250' is ambiguous"},
      {uai, uai_head + "3\n1 1 1", ":6: table 0 announces 3 entries, but its scope has 2"},
      {uai, uai_head + "2\n1 1 1", ":7: found '1' after the 1 tables"},
      {erg, "1 2\n/* open\n0", ":2: this comment is never closed"},
      {cnf, "p cnf 2 2\n1 0\n", ":2: the file ends after 1 of 2 clauses"},
      {cnf, "p cnf 2 1\n1 0\n2 0\n", ":3: found '2' after the 1 clauses"},
      {cnf, "p cnf 2 1\n1 -3 0\n", ":2: '-3' is out of range"},
      {cnf, "p cnf 2 1\n1 2\n", ":2: the file ends where a literal"},
      {cnf, "p cnf 40000000 1\n1 0\n", ":1: 40000000 variables, but the file is too short"},
      {wcnf, "1 1 0\n1 40000000 0\n", ":2: 40000000 variables, but the file is too short"},
      {qpbo, "2 1\n0 1 5", ":2: '0' is out of range"},
      {qpbo, "2 1\n1 2 9e18", ":2: this term overflows"},
      {cfn, cfn_file("", "100"), ":1: expected a bound"},
      {cfn, cfn_file("{scope: [c] costs: [0 1]}"), ":4: 'c' is neither the name of a variable"},
      {cfn, cfn_file("{scope: [a] costs: [0 1 2]}"), ":4: 3 costs for 2 tuples"},
      {cfn, cfn_file("{scope: [a] costs: [0\n-inf]}"), ":5: expected a cost"},
      {cfn, cfn_file("{scope: [a] costs: [0 NaN]}"), ":4: expected a cost"},
      {cfn, cfn_file("{scope: [a] costs: [0 1e19]}"), ":4: '1e19' overflows"},
      {cfn, cfn_file("{scope: [a] defaultcost: 0 costs: [mid 1]}"), ":4: 'mid' is neither a value"},
      {cfn, cfn_file("{scope: [a] defaultcost: 0 costs: [hi 1\n1 2]}"), ":5: this tuple is listed"},
      {cfn, cfn_file("{scope: [a] defaultcost: [0 1] costs: []}"), ":4: expected a cost"},
      {cfn, cfn_file("{scope: [a] costs: nothing}"), ":4: no table is called 'nothing'"},
      {cfn, cfn_file("f: {scope: [a] costs: f}"), ":4: no table is called 'f'"},
      {cfn, cfn_file("{scope: [a] cost: [0 1]}"), ":4: expected scope, defaultcost"},
      {cfn, cfn_file("{scope: [a] type: circuit params: {}}"), "'circuit' is unknown"},
      {cfn, cfn_file("{scope: " + std::string(99, '[')), ":4: brackets nest deeper"},
      {cfn, cfn_file("") + "}", ":4: expected the end of the file"},
      {cfn, "{{p <9} {a 2\na 2} {}}", ":2: two variables are called 'a'"},
      {Format::opb, "+1 caf\xe9 +1 caf\xe8 >= 1 ;", "save the file as UTF-8"},
      {cfn, "{{p <9} {\"caf\xe9\" 2} {}}", "save the file as UTF-8"},
      {cfn, "{problem: {p <9} variables: [2]}", "the file has no 'functions'"},
      {cfn, "{{p <9} [2] {\n", ":1: the file ends where a closing bracket"},
  };
  for (const auto& [format, text, message] : cases) EXPECT_HOLDS(fault(format, text), message);
}

std::string evidence(std::string_view text) {
  const Model model = parse_model("MARKOV 3 3 3 3 0", {uai});
  std::string seen;
  const std::string error = error_of([&] {
    formats::tokenize_bytes(text, {}, [&](formats::Tokenizer& in) {
      for (const auto [variable, value] : formats::read_observations(in, model)) {
        seen += std::to_string(variable) + "=" + std::to_string(value) + ";";
      }
    });
  });
  return error == "no error" ? seen : error;
}

TEST(Evidence, TakesBothDialects) {
  EXPECT_EQ(evidence("2 2 1 0 2"), "2=1;0=2;");
  EXPECT_EQ(evidence("/* Evidence */\n2\n2 1\n0 2\n"), "2=1;0=2;");
  EXPECT_EQ(evidence("1\n2 2 1 0 2"), "2=1;0=2;");
  EXPECT_EQ(evidence("1 0 2"), "0=2;");
  EXPECT_EQ(evidence("0"), "");
  EXPECT_EQ(evidence("1\n0"), "");
  EXPECT_HOLDS(evidence("2\n1 0 1\n0\n"), "holds 2 samples");
  EXPECT_HOLDS(evidence("2 0 1"), "2 observations are announced");
  EXPECT_HOLDS(evidence("1\n3 0"), ":2: variable 3 is out of range");
  EXPECT_HOLDS(evidence("1\n0 3"), ":2: value 3 is out of range");
}

std::string solution(std::string_view text, const std::string& model_text = cfn_file("")) {
  const Model model = parse_model(model_text, {cfn});
  Assignment values;
  const std::string error = error_of([&] {
    formats::tokenize_bytes(text, {},
                            [&](auto& in) { values = formats::read_assignment(in, model); });
  });
  return error == "no error" ? format_solution(values) : error;
}

TEST(Solutions, ComeInEveryForm) {
  for (const char* text : {"1 0", "1, 0\n", "hi v0", "b=0 a=hi", "1=0\n0=1",
                           R"({"stats": {"assignment": 7}, "assignment": [1, 0], "x": null})"}) {
    EXPECT_EQ(solution(text), "1 0\n") << text;
  }
  for (const char* text : {"MPE\n2 1 0\n", "MAP\n1\n2 0 0\n-BEGIN-\n1\n2 1 0\n"}) {
    EXPECT_EQ(solution(text, "{{p <9} [2 2] {}}"), "1 0\n") << text;
  }
  EXPECT_HOLDS(solution("1"), "1 values for 2 variables: variable 'b' has none");
  EXPECT_HOLDS(solution("1 0 0"), "more values than");
  EXPECT_HOLDS(solution("1 2"), "'2' is neither a value");
  EXPECT_HOLDS(solution("a=lo a=hi"), "given twice");
  EXPECT_HOLDS(solution(R"({"assignment": null})"), "has no assignment");
}

TEST(Levels, KeepTheirOwnSumsAndForbiddenEntries) {
  const Model first = parse_model("p 2 2 2 5  2 2  1 0 3 0  1 1 0 1 1 4", {wcsp});
  const Model second = parse_model(cfn_file("{scope: [a b] costs: [0.5 1 2 9]}", "<9.0"), {cfn});
  const Model empty = parse_model("p 2 2 0 5  2 2", {wcsp});
  const Model merged = merge_levels({first, second, empty});
  EXPECT_EQ(worth(merged), "[3.0, 0.5, 0.0] [7.0, 1.0, 0.0] [3.0, 2.0, 0.0] -");
  EXPECT_EQ(merged.variables()[0].name, "a");
  for (const char* other : {"{{p <9} [2 3] {}}", "{{p <9} [2] {}}", "{{p >9} [2 2] {}}"}) {
    EXPECT_HOLDS(error_of([&] {
                   merge_levels({first, parse_model(other, {cfn})});
                 }),
                 "model 2 cannot be a level");
  }
}

TEST(Cfn, KeepsApartNamesThatAreNotUtf8) {
  Model model;
  model.add_variable({"\xe9", "\xe8"}, "caf\xe9");
  model.add_variable(2, "caf\xe8");
  const Model back = parse_model(format_model(model, Format::cfn), {Format::cfn});
  EXPECT_NE(back.variables().at(0).name, back.variables().at(1).name);
  EXPECT_NE(back.variables().at(0).labels.at(0), back.variables().at(0).labels.at(1));
}

}  // namespace
}  // namespace arbopt::testing
