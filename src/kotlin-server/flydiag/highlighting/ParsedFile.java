package flydiag.highlighting;

import com.intellij.psi.PsiErrorElement;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jetbrains.kotlin.psi.KtFile;
import org.jetbrains.kotlin.psi.KtPsiFactory;

/**
 * A file in which every block has been parsed. Its syntax errors are collected from the tree, because the analysis does
 * not report them.
 *
 * @param path the file's real path, or null if it is not on disk
 */
public record ParsedFile(Path path, KtFile file, List<PsiErrorElement> syntaxErrors) {
    static ParsedFile parse(KtPsiFactory factory, Path path, String text) {
        NestingLimits.checkTokens(text);
        try {
            // The file must be physical. A file from createFile is marked as not to be analysed, and all its
            // diagnostics are suppressed.
            var file = factory.createPhysicalFile("Document.kt", text);
            var errors = new ArrayList<PsiErrorElement>();
            TreeWalk.visit(file, (node, depth) -> {
                if (depth > NestingLimits.TREE_DEPTH) {
                    throw NestingLimits.treeTooDeep();
                }
                if (node instanceof PsiErrorElement error) {
                    errors.add(error);
                }
            });
            return new ParsedFile(path, file, errors);
        } catch (StackOverflowError inTheParser) {
            throw NestingLimits.treeTooDeep();
        }
    }
}
