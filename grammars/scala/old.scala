package zoo

import java.util.Locale

/** Holds animals. */
class Cage[T](animals: List[T]) {
  val size = 10

  def describe(prefix: String): String = {
    for (animal <- animals) {
      println(s"$animal has ${size / animals.length} m²")
    }
    val names = animals.map(name => prefix + name)
    names.mkString(limit = this.size)
  }

  def isEmpty = describe("é") == ""
}
