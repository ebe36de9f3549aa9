// Judges Java by javac's parser. Usage: java Parser.java FILE...

import com.sun.source.tree.*;
import com.sun.source.util.*;
import java.util.*;
import javax.tools.*;

class Parser extends TreeScanner<Void, StringBuilder> {
    public static void main(String[] paths) throws Exception {
        var compiler = ToolProvider.getSystemJavaCompiler();
        var files = compiler.getStandardFileManager(null, null, null);
        var errors = new DiagnosticCollector<JavaFileObject>();
        var options = List.of("-Xmaxerrs", "1000000", "-XDallowStringFolding=false");
        var task = compiler.getTask(null, files, errors, options, null, files.getJavaFileObjects(paths));
        var units = ((JavacTask) task).parse();
        var invalid = new HashSet<JavaFileObject>();
        errors.getDiagnostics().forEach(error -> invalid.add(error.getSource()));
        for (var unit : units) {
            var shape = new StringBuilder();
            new Parser().scan(unit, shape);
            System.out.println(invalid.contains(unit.getSourceFile()) ? "invalid" : shape);
        }
    }

    @Override
    public Void scan(Tree tree, StringBuilder shape) {
        if (tree == null || tree instanceof ParenthesizedTree) {
            return super.scan(tree, shape);
        }
        shape.append(tree.getKind()).append('(');
        if (tree instanceof LiteralTree || tree instanceof IdentifierTree) {
            shape.append(tree);
        }
        super.scan(tree, shape);
        shape.append(')');
        return null;
    }
}
