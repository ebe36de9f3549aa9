package zoo

import java.util.Locale

/** Holds animals. */
class Cage<T>(val area: Int) {
    private val animals = listOf<T>()

    fun show(prefix: String = "é"): String {
        list()
        val names = animals.map { name -> prefix + name }
        return names.joinToString(limit = this.area)
    }

    private fun list() {
        for (animal in animals) {
            println("$animal has ${area / animals.size} m²")
        }
    }

    fun isEmpty() = show() == ""
}
