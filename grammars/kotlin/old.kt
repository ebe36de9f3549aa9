package zoo

import java.util.Locale

/** Holds animals. */
class Cage<T>(val size: Int) {
    private val animals = listOf<T>()

    fun describe(prefix: String = "é"): String {
        for (animal in animals) {
            println("$animal has ${size / animals.size} m²")
        }
        val names = animals.map { name -> prefix + name }
        return names.joinToString(limit = this.size)
    }

    fun isEmpty() = describe() == ""
}
