#include <vector>

namespace zoo {

// Holds animals.
template <typename T>
class Cage {
public:
    explicit Cage(int size) : size_(size) {}
    ~Cage() = default;
    int room(int spare = 0) const;

private:
    int size_;
    std::vector<T> animals_;
};

template <typename T>
int Cage<T>::room(int spare) const {
    auto is_large = [](const T &animal) { return animal.weight > 10; };
    for (const auto &animal : animals_) {
        spare += is_large(animal);
    }
    log(R"(m²)", "café");
    return size_ / (animals_.size() + spare);
}

}
