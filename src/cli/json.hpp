// JSON is put together from text, because objectives have more digits than a double holds.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace arbopt::cli {

/// Bytes that are not UTF-8 become U+FFFD.
std::string json_string(std::string_view text);
/// The shortest digits that give the number back; null if it is not finite.
std::string json_number(double number);
std::string json_array(const std::vector<int>& numbers);
/// `items` are JSON already.
std::string json_array(const std::vector<std::string>& items);

/// For an Objective.
template <class Printable>
std::string json_or_null(const std::optional<Printable>& value) {
  return value ? value->to_string() : "null";
}

class JsonObject {
 public:
  /// `json` is JSON already.
  JsonObject& add(std::string_view key, std::string_view json);
  std::string text() const { return "{" + members_ + "}"; }

 private:
  std::string members_;
};

}  // namespace arbopt::cli
