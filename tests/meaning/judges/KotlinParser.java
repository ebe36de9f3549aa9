import com.intellij.openapi.util.Disposer;
import com.intellij.psi.PsiComment;
import com.intellij.psi.PsiElement;
import com.intellij.psi.PsiErrorElement;
import com.intellij.psi.PsiWhiteSpace;
import com.intellij.psi.util.PsiTreeUtil;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jetbrains.kotlin.cli.common.messages.MessageCollector;
import org.jetbrains.kotlin.cli.jvm.compiler.EnvironmentConfigFiles;
import org.jetbrains.kotlin.cli.jvm.compiler.KotlinCoreEnvironment;
import org.jetbrains.kotlin.config.CommonConfigurationKeys;
import org.jetbrains.kotlin.config.CompilerConfiguration;
import org.jetbrains.kotlin.psi.KtPsiFactory;

/** Prints the Kotlin compiler's tree of each file, without blanks, comments and trailing commas. */
class KotlinParser {
    public static void main(String[] paths) throws Exception {
        var configuration = new CompilerConfiguration();
        configuration.put(CommonConfigurationKeys.MESSAGE_COLLECTOR_KEY, MessageCollector.Companion.getNONE());
        var environment = KotlinCoreEnvironment.createForProduction(
                Disposer.newDisposable(), configuration, EnvironmentConfigFiles.JVM_CONFIG_FILES);
        var factory = new KtPsiFactory(environment.getProject(), false);
        for (String path : paths) {
            var file = factory.createFile("a.kt", Files.readString(Path.of(path)));
            var isValid = PsiTreeUtil.findChildOfType(file, PsiErrorElement.class) == null;
            System.out.println(isValid ? shape(file).replace("\n", "\\n") : "invalid");
        }
        System.exit(0);
    }

    static String shape(PsiElement element) {
        if (element instanceof PsiWhiteSpace || element instanceof PsiComment || element.textMatches(",")) {
            return "";
        }
        var shape = new StringBuilder(element.getNode().getElementType() + "(");
        for (var child = element.getFirstChild(); child != null; child = child.getNextSibling()) {
            shape.append(shape(child));
        }
        return shape + (element.getFirstChild() == null ? element.getText() : "") + ")";
    }
}
