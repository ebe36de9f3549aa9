package zoo;

import java.util.List;

/** Holds animals. */
public class Cage<T> {
    static final int LIMIT = 10;
    private final int size;
    private final List<T> animals = List.of();

    Cage(int size) {
        this.size = size;
    }

    @Override
    public String toString() {
        for (T animal : animals) {
            System.out.println(animal + " has " + size / animals.size() + " m²");
        }
        try {
            return animals.stream().map(animal -> "é" + animal).findFirst().get();
        } catch (RuntimeException error) {
            return error.getMessage();
        }
    }

    record Keeper(String name, Cage<?> cage) {}
}
