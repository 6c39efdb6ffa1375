// For each line "PERCENT" it does a fixed amount of work, and so many percent more in planted.
// The work lasts long enough for the runtime to interrupt it.
package main

import (
	"fmt"
	"os/exec"
)

const rounds = 5000000

var sum int

//go:noinline
func usual(rounds int) {
	for round := 0; round < rounds; round++ {
		sum = (sum + round) % 9973
	}
}

//go:noinline
func planted(rounds int) {
	for round := 0; round < rounds; round++ {
		sum = (sum + round) % 9973
	}
}

func main() {
	// The end of a child is a signal, as when gopls loads a package.
	exec.Command("true").Run()
	for {
		var percent int
		if _, err := fmt.Scan(&percent); err != nil {
			return
		}
		usual(rounds)
		planted(rounds / 100 * percent)
		fmt.Println("done")
	}
}
