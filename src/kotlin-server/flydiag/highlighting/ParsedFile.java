package flydiag.highlighting;

import com.intellij.psi.PsiErrorElement;
import java.util.ArrayList;
import java.util.List;
import org.jetbrains.kotlin.psi.KtFile;

/** A file with every block parsed. Syntax errors are elements of the tree; the analysis does not report them. */
public record ParsedFile(KtFile file, List<PsiErrorElement> syntaxErrors) {
    /** Levels of the tree. The deepest corpus file has about a tenth of it. */
    private static final int DEPTH_LIMIT = 1_000;

    static ParsedFile of(KtFile file) {
        var errors = new ArrayList<PsiErrorElement>();
        try {
            TreeWalk.visit(file, (node, depth) -> {
                if (depth > DEPTH_LIMIT) {
                    throw tooDeep();
                }
                if (node instanceof PsiErrorElement error) {
                    errors.add(error);
                }
            });
        } catch (StackOverflowError inTheParser) {
            throw tooDeep();
        }
        return new ParsedFile(file, errors);
    }

    private static RefusedException tooDeep() {
        return new RefusedException("nested more deeply than the limit of " + DEPTH_LIMIT + " levels of syntax");
    }
}
