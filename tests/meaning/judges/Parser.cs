// Prints Roslyn's tree of each file, with its directives and without its other trivia.

using System;
using System.IO;
using System.Linq;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

var options = new CSharpParseOptions(LanguageVersion.Latest, preprocessorSymbols: ["ON"]);
foreach (var path in args)
{
    var tree = CSharpSyntaxTree.ParseText(File.ReadAllText(path), options);
    var isValid = tree.GetDiagnostics().All(it => it.Severity != DiagnosticSeverity.Error);
    Console.WriteLine(isValid ? Shape(tree.GetRoot()).Replace("\n", "\\n") : "invalid");
}

static string Shape(SyntaxNodeOrToken part)
{
    if (part.AsNode() is { } node)
    {
        return $"{node.Kind()}({string.Concat(node.ChildNodesAndTokens().Select(Shape))})";
    }
    var token = part.AsToken();
    var directives = token.LeadingTrivia.Where(it => it.IsDirective).Select(it => Shape(it.GetStructure()));
    var endsList = token.IsKind(SyntaxKind.CommaToken) && token.GetNextToken().Text is "}" or "]";
    return string.Concat(directives) + (endsList ? "" : $"'{token.ValueText}'");
}
