import Foundation

/// Holds animals.
class Cage<T> {
    var area = 10
    let animals: [T] = []

    func show(with prefix: String) -> String {
        list()
        let names = animals.map { name in prefix + name }
        return names.joined(limit: self.area)
    }

    func list() {
        for animal in animals {
            print("\(animal) has \(area / animals.count) m²")
        }
    }

    var isEmpty: Bool { show(with: "é") == "" }
}
