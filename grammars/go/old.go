package zoo

import (
	"fmt"
	str "strings"
)

const Limit = 10

// Cage holds animals.
type Cage struct {
	size  int
	names []string
}

func (c *Cage) Room(spare int) (int, error) {
	count, err := check(len(c.names) + spare)
	if err != nil {
		return 0, err
	}
	share, err := divide(c.size, count)
	return share, err
}

func Report(cages []Cage) {
	for _, cage := range append(cages, Cage{size: 4}) {
		if room, _ := cage.Room(0); room < Limit {
			fmt.Printf("%s have %d m²\n", str.Join(cage.names, `, `), room)
		}
	}
}
