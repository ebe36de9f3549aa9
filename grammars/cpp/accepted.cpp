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

#if LIB_HAS_INCLUDE("winapi.h")
#endif

LIB_BEGIN_NAMESPACE
LIB_BEGIN_EXPORT

template <typename T> struct Probe : T {
  using typename T::value_type;
  enum : unsigned { mask = 7 };
  MOCK_METHOD(int, grow, (const void*, size_t));
  static auto check(T* it) -> decltype(it->size(), 0);
  static auto test(T* it) -> decltype(it->size(), std::true_type());
};

inline auto operator""_km(const char* text, size_t) -> Length {
  if LIB_CONSTEXPR (sizeof(Length) > 4) return parse(text);
  EXPECT_THROW(throw Failure("far"), Failure);
  return table.operator[](0);
}

extern template LIB_API auto separator<char>(Locale) -> Separator<char>;

LIB_FORMAT_AS(signed char, int);
const auto bits = (unsigned(size) << 3);
LIB_FORMAT_AS(Char*, const Char*);
LIB_FORMAT_AS(detail::view<Char>, string<Char>);
const auto items = stack.*(&Getter::items);

#if LIB_HAS_INCLUDE(<unwind.h>) || defined(HAS_UNWIND)
#endif

namespace shapes LIB_VISIBLE(default) {
template <typename T> void paint(const T&) = delete;
template <typename T, typename Cursor = const T*> struct Walk {
  using Step LIB_DEPRECATED = Cursor;
  using Wide = pick<sizeof(T) >= sizeof(long), T, long>;
  explicit LIB_CONSTEXPR Walk(span<T> all LIB_UNUSED) {}
  static auto fits(T* it) -> decltype(it->begin(), it->end(), true);
  static auto sized(T* it) -> decltype(extent<T>::value, int());
  auto next(T it) -> decltype(LIB_THIS step(it));
  auto lower LIB_NO_MACRO(T it) -> T { return operator()<T>(it); }
};

template <typename Pen, typename... T> force_inline constexpr Stroke draw(T... all) {
  static_assert(!is_plain<int(Pen::*)>::value, "");
  if constexpr (!Pen::works) cannot_draw<Pen> reason;
  auto tip = typename Pen::template tip<int>();
  return {{all}...};
}
LIB_END_EXPORT
LIB_END_VERSION
}

class LIB_API Ring LIB_FINAL : public BASE {
  LIB_CONSTEXPR Ring(Ring &&other) LIB_NOEXCEPT : size(other.size) {}
  Ring(int first, int last) : BASE(first, span(last)) {}
  Ring &operator=(Ring other) LIB_NOEXCEPT;
  Ring &operator+=(int step) LIB_NOEXCEPT { return *this; }
  bool operator!=(const Ring &other) const { return !this->operator==(other); }
  template <class T, typename only_if<is_small<T>::value>::type * = nullptr>
  void push(T item) {
    try {
      LIB_CHECK(item, throw Full());
    }
    LIB_CATCH_ALL()
  }
  __slots<int> size;
public slots:
  void clear();
signals:
  void filled(int count);
};
template <> constexpr int digits<Wide>() LIB_NOEXCEPT { return 38; }
inline Maybe<int> now LIB_NO_MACRO(int zone) { return {}; }
int narrow(float value) = delete;
template <class C> struct Hook : decltype(probe<C>(0)) {
  void (C::*method)();
};
Future<void> LIB_INLINE Pool::flush(int wait) { return {}; }
LIB_CONSTANT(const Named<char> &, named);
template <class R, class C> struct Name<R C::*> {
  static auto test(int) -> decltype(out<C &>() << in<R>(), std::true_type());
  inline friend Stream &operator<<(Stream &out, const Name &name) { return out; }
  Cell *const cell GUARDED_BY(lock);
  void step(int count) {
    operator++();
    Cell **cells = new Cell *[count];
    fill(count ? (first = Cell(count), &first) : nullptr);
    delete[] *cells;
    SECTION(std::string("Round ") + count) { check(); }
  }
};
template <class T> Both<T> operator&&(const Both<T> &left, const Test<T> &right) = delete;
