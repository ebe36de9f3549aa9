<?php

use Zoo\Keeper;

/** Holds animals. */
class Cage
{
    private int $size = 10;

    function describe(string $prefix)
    {
        foreach ($this->animals as $animal) {
            printf("$animal has %d m²", $this->size / count($this->animals));
        }
        $names = array_map(fn($name) => $prefix . $name, []);
        return join($names, limit: $this->size);
    }

    function isEmpty()
    {
        return $this->describe('é') == '';
    }
}
