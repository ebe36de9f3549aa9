#include <vector>

namespace zoo {

// Holds animals.
template <typename T>
class Pen {
public:
    explicit Pen(int size) : area_(size) {}
    ~Pen() = default;
    int share(int spare = 0) const;

private:
    int area_;
    std::vector<T> animals_;
};

template <typename T>
int Pen<T>::share(int spare) const {
    auto is_large = [](const T &animal) { return animal.weight > 10; };
    for (const auto &one : animals_) {
        spare += is_large(one);
    }
    log(R"(m²)", "café");
    return area_ / (animals_.size() + spare);
}

}
