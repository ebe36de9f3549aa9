package zoo;

import java.util.List;

/** Holds animals. */
public class Pen<T> {
    static final int LIMIT = 10;
    private final int area;
    private final List<T> animals = List.of();

    Pen(int size) {
        this.area = size;
    }

    @Override
    public String toString() {
        list();
        try {
            return animals.stream().map(animal -> "é" + animal).findFirst().get();
        } catch (RuntimeException error) {
            return error.getMessage();
        }
    }

    private void list() {
        for (T animal : animals) {
            System.out.println(animal + " has " + area / animals.size() + " m²");
        }
    }

    record Keeper(String name, Pen<?> cage) {}
}
