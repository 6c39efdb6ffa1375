package flydiag.highlighting;

import com.intellij.openapi.util.Key;
import com.intellij.psi.PsiElement;
import org.jetbrains.kotlin.diagnostics.Errors;
import org.jetbrains.kotlin.psi.KtNameReferenceExpression;
import org.jetbrains.kotlin.resolve.diagnostics.Diagnostics;

/**
 * The {@code per-element-scan} pipeline. It works as {@code per-element} does, and also searches all of the file's
 * diagnostics for each name reference, to mark those that are unresolved.
 */
final class ScanningAnnotator extends DiagnosticAnnotator {
    private static final Key<Boolean> UNRESOLVED = Key.create("unresolved");

    ScanningAnnotator(PerFileAnalysisCache cache) {
        super(cache);
    }

    @Override
    void annotate(PsiElement element, Diagnostics diagnostics, HighlightInfoHolder holder) {
        super.annotate(element, diagnostics, holder);
        if (element instanceof KtNameReferenceExpression) {
            for (var diagnostic : diagnostics) {
                if (diagnostic.getPsiElement() == element && diagnostic.getFactory() == Errors.UNRESOLVED_REFERENCE) {
                    element.putUserData(UNRESOLVED, true);
                    break;
                }
            }
        }
    }
}
