import Foundation

/// Holds animals.
class Cage<T> {
    var size = 10
    let animals: [T] = []

    func describe(with prefix: String) -> String {
        for animal in animals {
            print("\(animal) has \(size / animals.count) m²")
        }
        let names = animals.map { name in prefix + name }
        return names.joined(limit: self.size)
    }

    var isEmpty: Bool { describe(with: "é") == "" }
}
