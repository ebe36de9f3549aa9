import dotty.tools.dotc.core.Contexts;
import dotty.tools.dotc.parsing.Parsers;
import dotty.tools.dotc.reporting.StoreReporter;
import dotty.tools.dotc.util.SourceFile;
import java.nio.file.Files;
import java.nio.file.Path;

/** Prints the tree that the Scala 3 compiler parses from each file. */
class ScalaParser {
    public static void main(String[] paths) throws Exception {
        var initial = new Contexts.ContextBase().initialCtx();
        for (String path : paths) {
            var source = SourceFile.virtual("a.scala", Files.readString(Path.of(path)), false);
            var reporter = new StoreReporter(null, false);
            var context = initial.fresh().setReporter(reporter).setSource(source);
            context.setCompilationUnit(dotty.tools.dotc.CompilationUnit.apply(source, false, context));
            var tree = new Parsers.Parser(source, context).parse().toString();
            // An expression that starts its line is a block of its own, and a `_` gets a counted name.
            tree = withoutLoneBlocks(tree).replaceAll("_\\$\\d+", "_").replace("\n", "\\n");
            System.out.println(reporter.hasErrors() ? "invalid" : tree);
        }
    }

    static String withoutLoneBlocks(String tree) {
        var opener = "Block(List(),";
        for (int start; (start = tree.lastIndexOf(opener)) >= 0; ) {
            int end = start + opener.length();
            for (int depth = 1; depth > 0 && end < tree.length(); end++) {
                depth += tree.charAt(end) == '(' ? 1 : tree.charAt(end) == ')' ? -1 : 0;
            }
            tree = tree.substring(0, start) + tree.substring(start + opener.length(), end - 1) + tree.substring(end);
        }
        return tree;
    }
}
