#include "formats/json_text.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "arbopt/error.hpp"

namespace arbopt::formats {

std::string escape_json(std::string_view text) {
  return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

void require_utf8(std::string_view name) {
  const auto is_ascii = [](char byte) { return (byte & 0x80) == 0; };
  if (std::ranges::all_of(name, is_ascii)) return;
  const std::string escaped = escape_json(name);
  if (nlohmann::json::parse(escaped).get<std::string>() == name) return;
  throw Error("the name " + escaped + " is not UTF-8; save the file as UTF-8");
}

std::string unescape_json(const std::string& inside) {
  const nlohmann::json text = nlohmann::json::parse('"' + inside + '"', nullptr, false);
  if (text.is_string()) return text.get<std::string>();
  throw Error("the name " + escape_json(inside) +
              " has a bad escape or is not UTF-8; save the file as UTF-8");
}

}  // namespace arbopt::formats
