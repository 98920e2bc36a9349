#include "formats/json_text.hpp"

#include <nlohmann/json.hpp>

#include "arbopt/error.hpp"

namespace arbopt::formats {

std::string escape_json(std::string_view text) {
  return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

std::string unescape_json(const std::string& inside) {
  const nlohmann::json text = nlohmann::json::parse('"' + inside + '"', nullptr, false);
  if (text.is_string()) return text.get<std::string>();
  throw Error("the name " + escape_json(inside) +
              " has a bad escape or is not UTF-8; save the file as UTF-8");
}

}  // namespace arbopt::formats
