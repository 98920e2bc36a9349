#pragma once

#include <map>

#include "formats/cfn_lexer.hpp"
#include "formats/keywords/parameters.hpp"

namespace arbopt::formats {

/// Tagged parameters may come in any order. The brackets around a list's items are optional.
class CfnParameters final : public Parameters {
 public:
  using ReadPenalty = std::function<Cost(const CfnToken&)>;
  using ReadVariable = std::function<int(const CfnToken&)>;

  CfnParameters(const CfnValue& tokens, ReadPenalty read_penalty, ReadVariable read_variable);

  Parameters& at(const char* tag) override;
  bool has(const char* tag) override;
  std::string word(const char* what) override { return take(what).text; }
  std::int64_t integer(const char* what, std::int64_t low, std::int64_t high) override;
  Cost penalty(const char* what) override { return read_penalty_(take(what)); }
  int variable() override { return read_variable_(take("a variable")); }
  Length length() override { return {}; }
  void items(Length length, const std::function<void()>& read_item) override;

  /// Throws if a parameter was not asked for.
  void expect_end();

 private:
  /// Just after the word or list that begins at `first`.
  std::size_t end_of(std::size_t first) const;
  bool has_words() const;
  void expect_no_words();
  const CfnToken& take(const char* what);

  const CfnValue& tokens_;
  ReadPenalty read_penalty_;
  ReadVariable read_variable_;
  bool is_tagged_ = false;
  std::map<std::string, std::size_t> unread_;  ///< where the tags stand
  std::size_t next_ = 0;
  std::size_t end_ = 0;  ///< of the parameter or list being read
};

}  // namespace arbopt::formats
