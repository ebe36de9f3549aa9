<?php

use Zoo\Keeper;

/** Holds animals. */
class Cage
{
    private int $area = 10;

    function show(string $prefix)
    {
        $this->report();
        $names = array_map(fn($name) => $prefix . $name, []);
        return join($names, limit: $this->area);
    }

    function report()
    {
        foreach ($this->animals as $animal) {
            printf("$animal has %d m²", $this->area / count($this->animals));
        }
    }

    function isEmpty()
    {
        return $this->show('é') == '';
    }
}
