// Judges Go by go/parser. Usage: go run parser.go -- FILE...
package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"strings"
)

func main() {
	for _, path := range os.Args[2:] {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		if err != nil {
			fmt.Println("invalid")
			continue
		}
		fmt.Println(shape(file))
	}
}

func shape(file *ast.File) string {
	var out strings.Builder
	var closers []string
	ast.Inspect(file, func(node ast.Node) bool {
		switch node.(type) {
		case nil:
			out.WriteString(closers[len(closers)-1])
			closers = closers[:len(closers)-1]
		case *ast.ParenExpr, *ast.EmptyStmt:
			closers = append(closers, "")
		default:
			fmt.Fprintf(&out, "%T %q(", node, text(node))
			closers = append(closers, ")")
		}
		return true
	})
	return out.String()
}

func text(node ast.Node) string {
	switch node := node.(type) {
	case *ast.Ident:
		return node.Name
	case *ast.BasicLit:
		return node.Value
	case *ast.BinaryExpr:
		return node.Op.String()
	case *ast.UnaryExpr:
		return node.Op.String()
	}
	return ""
}
