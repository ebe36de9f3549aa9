import 'dart:math';

/// Holds animals.
class Cage<T> {
  final int size;
  final animals = <T>[];

  Cage(this.size);

  String describe({String prefix = 'é'}) {
    for (final animal in animals) {
      print('$animal has ${size / animals.length} m²');
    }
    final names = animals.map((name) => prefix + name);
    return names.join(limit: this.size);
  }

  bool get isEmpty => describe() == '';
}
