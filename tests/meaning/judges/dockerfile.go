// Prints the instructions that the parser of Buildah and Podman reads in each Dockerfile.
package main

import (
	"fmt"
	"os"

	"github.com/openshift/imagebuilder/dockerfile/parser"
)

func main() {
	// The first argument keeps `go run` from taking the files for its own.
	for _, path := range os.Args[2:] {
		fmt.Println(reading(path))
	}
}

func reading(path string) string {
	file, err := os.Open(path)
	if err != nil {
		panic(err)
	}
	defer file.Close()
	result, err := parser.Parse(file)
	if err != nil {
		return "invalid"
	}
	var instructions []string
	for _, instruction := range result.AST.Children {
		instructions = append(instructions, fmt.Sprint(instruction.Dump(), instruction.Attributes))
	}
	return fmt.Sprintf("%q", instructions)
}
