module;
#include <vector>
export module shapes;
import std;

LIB_BEGIN_NAMESPACE

template <typename T>
concept Sized = requires(T value) { value.size(); };

export class LIB_API Box final {
 public:
  LIB_CONSTEXPR Box(int side LIB_TAG) : side_(side) {}
  LIB_NODISCARD auto side() const LIB_NOEXCEPT -> int { return side_; }
  auto operator<=>(const Box&) const = default;
  void grow(Options options = {});

 private:
  int side_;
};

template <typename T, LIB_ENABLE_IF(is_small<T>::value)>
LIB_INLINE auto area(T box) -> int {
  LIB_TRY { return box.side() * box.side(); }
  LIB_CATCH(...) {}
  return typename T::unit();
}

extern template class Holder<Box>;

TEST(BoxTest, Grows) {
  Point point{.x = 1, .y = 2};
  EXPECT_EQ(co_await later(point), 4);
}

LIB_END_NAMESPACE
