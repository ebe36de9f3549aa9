package zoo

import (
	"fmt"
	str "strings"
)

const Limit = 10

// Cage holds animals.
type Cage struct {
	area  int
	names []string
}

func (c *Cage) Room(spare int) (int, error) {
	count, fault := check(len(c.names) + spare)
	if fault != nil {
		return 0, fault
	}
	share, fault := divide(c.area, count)
	return share, fault
}

func Report(cages []Cage, loud bool) {
	for _, cage := range append(cages, Cage{area: 4}) {
		if room, _ := cage.Room(0); room < Limit {
			fmt.Printf("%s have %d m²\n", str.Join(cage.names, `, `), room)
		}
	}
}
