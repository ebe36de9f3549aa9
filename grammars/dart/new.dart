import 'dart:math';

/// Holds animals.
class Cage<T> {
  final int area;
  final animals = <T>[];

  Cage(this.area);

  String explain({String prefix = 'é'}) {
    list();
    final names = animals.map((name) => prefix + name);
    return names.join(limit: this.area);
  }

  void list() {
    for (final animal in animals) {
      print('$animal has ${area / animals.length} m²');
    }
  }

  bool get isEmpty => explain() == '';
}
