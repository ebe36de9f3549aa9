package zoo

import java.util.Locale

/** Holds animals. */
class Cage[T](animals: List[T]) {
  val area = 10

  def show(prefix: String): String = {
    list()
    val names = animals.map(name => prefix + name)
    names.mkString(limit = this.area)
  }

  def list() = {
    for (animal <- animals) {
      println(s"$animal has ${area / animals.length} m²")
    }
  }

  def isEmpty = show("é") == ""
}
