// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/format/traits.h"

#include <algorithm>
#include <charconv>

#include "raw/format/letters.h"

namespace bayerpacked::raw {
namespace {

constexpr std::string_view kDigits = "0123456789";
constexpr std::string_view kLetters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";

struct Number {
  std::string_view word_before;
  std::string_view digits;
};

std::vector<Number> numbers_in(std::string_view name) {
  std::vector<Number> numbers;
  for (size_t at = name.find_first_of(kDigits); at != std::string_view::npos;
       at = name.find_first_of(kDigits)) {
    const size_t end = std::min(name.find_first_not_of(kDigits, at), name.size());
    std::string_view word = name.substr(0, at);
    word = word.substr(0, word.find_last_of(kLetters) + 1);
    word.remove_prefix(word.find_last_not_of(kLetters) + 1);
    numbers.push_back({word, name.substr(at, end - at)});
    name.remove_prefix(end);
  }
  return numbers;
}

// The numbers of V4L2, CSI2P, IPU3, LE32 and BA81 are no depths, and Y012 fills 16 bits.
std::optional<unsigned> depth_in(const Number& number) {
  unsigned value = 0;
  const std::string_view digits = number.digits.substr(0, 2);
  std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (value < 6 || value > 32 || number.word_before == "LE")
    return std::nullopt;
  return value;
}

}  // namespace

bool Traits::allow(Format format) const {
  return std::find(orders.begin(), orders.end(), format.order) != orders.end() &&
         (!depth || depth == format.layout->depth);
}

Traits traits_stated_in(std::string_view name) {
  const std::string upper = upper_case(name);
  const std::vector<Number> numbers = numbers_in(upper);
  std::string unbroken = upper;
  std::erase_if(unbroken, [](char letter) { return letter == '_' || letter == '-'; });
  const auto has = [](const std::string& whole, const std::string& part) {
    return whole.find(part) != std::string::npos;
  };
  // One or two letters mean something only as the word before a depth.
  const auto leads = [&](std::string_view word) {
    return std::any_of(numbers.begin(), numbers.end(), [&](const Number& number) {
      return number.word_before == word && depth_in(number);
    });
  };

  Traits traits;
  const auto keep_only = [&](Order order) {
    std::erase_if(traits.orders, [&](Order each) { return each != order; });
  };
  for (const Order order : {Order::bggr, Order::gbrg, Order::grbg, Order::rggb}) {
    const std::string letters = upper_case(order_name(order));
    const std::string pair = letters.substr(0, 2);
    if (has(upper, letters) || has(unbroken, "BAYER" + pair) || leads(pair))
      keep_only(order);
  }
  if (has(upper, "GRAY") || has(upper, "GREY") || has(upper, "MONO") || leads("Y") || leads("R"))
    keep_only(Order::mono);
  if (has(upper, "BAYER"))
    std::erase(traits.orders, Order::mono);
  for (const Number& number : numbers) {
    if (!traits.depth)
      traits.depth = depth_in(number);
  }
  return traits;
}

}  // namespace bayerpacked::raw
