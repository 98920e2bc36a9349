#pragma once

#include <string>
#include <string_view>

namespace arbopt::formats {

/// As a JSON string, in quotes. Bytes that are not UTF-8 become U+FFFD.
std::string escape_json(std::string_view text);
/// Throws Error unless the name is UTF-8.
void require_utf8(std::string_view name);
/// The text that stands between the quotes of a JSON string, decoded. Throws Error if it has a bad
/// escape or is not UTF-8.
std::string unescape_json(const std::string& inside);

}  // namespace arbopt::formats
