// The page around the drawings. It is static HTML and SVG, and its policy forbids scripts and every
// outside resource, as a second guard after the escaping of names.
#include "arbopt/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "explain/names.hpp"
#include "report/html.hpp"
#include "report/sections.hpp"

namespace arbopt {
namespace {

using report::escaped;
using report::fact;
using report::folded;
using report::remainder;

constexpr std::size_t kMostInSight = 8;
constexpr std::size_t kMostRows = 500;
constexpr std::size_t kMostValues = 10'000;

constexpr const char* kHead = R"(<!doctype html>
<html lang=en><meta charset=utf-8>
<meta http-equiv=Content-Security-Policy content="default-src 'none'; style-src 'unsafe-inline'">
<meta name=viewport content="width=device-width, initial-scale=1">
<style>
:root{color-scheme:light dark;--ink:#1d2330;--soft:#667085;--rule:#e2e6ec;--paper:#fff;
 --best:#2458c5;--bound:#c8570f;--tint:#c5d6f7}
@media(prefers-color-scheme:dark){:root{--ink:#e4e8ef;--soft:#98a2b3;--rule:#323946;
 --paper:#161a21;--best:#7da7ff;--bound:#f5a05c;--tint:#34466e}}
body{font:14px/1.45 system-ui,sans-serif;color:var(--ink);background:var(--paper);
 max-width:900px;margin:24px auto;padding:0 16px;overflow-wrap:anywhere}
h1{font-size:22px;margin:0}
h2{font-size:16px;margin:24px 0 8px;padding-top:12px;border-top:1px solid var(--rule)}
dl{display:flex;flex-wrap:wrap;gap:8px 36px;margin:12px 0}
dd{margin:0;font-size:18px;font-weight:600}
dt,th,.note,.legend,summary{color:var(--soft);font-size:13px;font-weight:400}
p{margin:6px 0}summary{cursor:pointer;margin:6px 0}
table{border-collapse:collapse;width:100%;table-layout:fixed}
td,th{text-align:left;vertical-align:top;padding:2px 12px 2px 0}
.number{text-align:right;width:90px;font-variant-numeric:tabular-nums}
.bar{width:140px}.bar div{height:12px;margin-top:4px;min-width:1px;background:var(--best)}
.values{columns:200px;list-style:none;margin:0;padding:0}
.values li{break-inside:avoid}
.stack{display:flex;gap:1px;height:20px;font-size:12px;line-height:20px;white-space:nowrap}
.stack span{overflow:hidden;text-overflow:ellipsis;text-indent:4px;background:var(--tint)}
.stack .top{background:var(--best);color:var(--paper)}
.spread{height:32px;border-bottom:1px solid var(--soft)}.name{width:22%}
.legend span{margin-right:18px;display:inline-block}
.legend i{display:inline-block;width:12px;height:12px;margin-right:6px;vertical-align:middle}
.legend .line{height:3px;width:18px;background:currentColor}
svg{width:100%;display:block}text{font-size:12px;fill:var(--soft)}
.grid{stroke:var(--rule)}.best{color:var(--best)}.bound{color:var(--bound)}
.best path,.bound path{fill:none;stroke:currentColor;stroke-width:2}
.best circle,.bound circle{fill:currentColor}
.edge{fill:none;stroke:var(--soft)}.apart{stroke-dasharray:3 3}
.cluster circle{fill:var(--tint);stroke:var(--best)}
.cluster text{fill:var(--ink);text-anchor:middle;font-size:11px}
.whole{fill:var(--best);background:var(--best)}.shared{fill:var(--tint);background:var(--tint)}
</style>
)";

std::string summary(const Result& result) {
  std::string text = "<dl>" + fact("status", name_of(result.status));
  const char* goal = result.sense == Sense::minimize ? "objective (min)" : "objective (max)";
  if (result.objective) text += fact(goal, result.objective->to_string());
  if (result.bound) text += fact("bound", result.bound->to_string());
  if (result.objective && result.bound && result.objective->value != 0 &&
      result.objective->units.size() <= 1) {
    const double gap = std::abs(1 - result.bound->value / result.objective->value);
    text += fact("gap", fmt::format("{:.2f}%", 100 * gap));
  }
  text += fact("time", report::duration_text(result.seconds)) + fact("method", result.method);
  return text + "</dl>\n<p class=note>Why this method: " + escaped(result.reason) + "</p>\n";
}

double amount_of(const Charge& charge) { return charge.excess ? charge.excess->value : 0; }

std::string charge_row(const Model& model, const Assignment& assignment, const Charge& charge,
                       double dearest) {
  std::string amount = "forbidden";
  if (charge.excess) {
    amount = charge.excess->units.empty() ? fmt::format("{:.6g}", charge.excess->value)
                                          : charge.excess->to_string();
  }
  const int level = model.functions()[charge.function].level;
  return fmt::format(
      "<tr><td class=number>{}<td class=bar><div style='width:{:.1f}%'></div><td>{}{}\n", amount,
      100 * amount_of(charge) / dearest, level > 0 ? fmt::format("level {}: ", level) : "",
      escaped(describe(model, charge.function, assignment)));
}

std::string costs_section(const Model& model, const Assignment& assignment) {
  const std::vector<Charge> paid = charges(model, assignment);
  std::string text = fmt::format(
      "<h2>What the solution pays for</h2>\n<p class=note>{} of {} functions miss their best "
      "entry{}.</p>\n",
      paid.size(), model.functions().size(), paid.empty() ? "" : ", by these amounts");
  double dearest = std::numeric_limits<double>::min();
  for (const Charge& charge : paid) dearest = std::max(dearest, amount_of(charge));
  const auto table = [&](std::size_t first, std::size_t last) {
    std::string rows = "<table>\n";
    for (std::size_t i = first; i < std::min(last, paid.size()); ++i) {
      rows += charge_row(model, assignment, paid[i], dearest);
    }
    return rows + "</table>\n";
  };
  text += table(0, kMostInSight);
  if (paid.size() <= kMostInSight) return text;
  return text + folded(fmt::format("{} more", paid.size() - kMostInSight),
                       table(kMostInSight, kMostRows) + remainder(paid.size(), kMostRows));
}

std::string conflict_section(const Model& model, const Conflict& conflict) {
  std::vector<std::string> members;
  if (conflict.uses_bound) members.emplace_back("the model's bound");
  for (const Observation seen : conflict.observations) {
    members.push_back("observed " + describe(model, seen));
  }
  for (const int function : conflict.functions) members.push_back(describe(model, function));
  std::string text = fmt::format(
      "<h2>Why there is no solution</h2>\n<p class=note>These cannot all hold. {}</p>\n<ul>\n",
      conflict.is_minimal ? "Without any one of them, the others can."
                          : "A limit ended the search, so some may be needless.");
  for (std::size_t i = 0; i < std::min(members.size(), kMostRows); ++i) {
    text += "<li>" + escaped(members[i]) + "\n";
  }
  return text + "</ul>\n" + remainder(members.size(), kMostRows);
}

std::string solution_section(const Model& model, const Assignment& assignment) {
  constexpr std::size_t kMostUnfolded = 60;
  std::string list = "<ul class=values>\n";
  for (int variable = 0; variable < std::min(assignment.size(), kMostValues); ++variable) {
    list += fmt::format("<li>{} = <b>{}</b>\n", escaped(variable_text(model, variable)),
                        escaped(value_text(model, variable, assignment[variable])));
  }
  list += "</ul>\n" + remainder(assignment.size(), kMostValues);
  if (assignment.size() > kMostUnfolded) {
    list = folded(fmt::format("{} values", assignment.size()), list);
  }
  return "<h2>Solution</h2>\n" + list;
}

}  // namespace

std::string report::page_start(const Model& model) {
  const std::string title = model.name().empty() ? "arbopt" : "arbopt: " + escaped(model.name());
  return kHead + fmt::format("<title>{0}</title>\n<h1>{0}</h1>\n", title);
}

std::string report::page_end(const std::map<std::string, std::uint64_t>& stats) {
  std::string text = "<h2>Statistics</h2>\n<dl>";
  for (const auto& [name, count] : stats) text += fact(name, std::to_string(count));
  return text + "</dl>\n</html>\n";
}

std::string format_report(const Model& model, const Result& result, const Timeline& timeline,
                          const std::optional<Conflict>& conflict) {
  std::string page = report::page_start(model) + summary(result);
  if (conflict) page += conflict_section(model, *conflict);
  page += report::progress_section(result, timeline);
  if (result.assignment) page += costs_section(model, *result.assignment);
  page += report::structure_section(model);
  if (result.assignment) page += solution_section(model, *result.assignment);
  return page + report::page_end(result.stats);
}

std::string format_report(const Model& model, const QueryResult& result,
                          const std::vector<int>& variables, const Timeline& timeline) {
  std::string page = report::page_start(model) + summary(result);
  if (result.query) page += report::query_section(model, variables, result);
  return page + report::progress_section(result, timeline) + report::structure_section(model) +
         report::page_end(result.stats);
}

}  // namespace arbopt
