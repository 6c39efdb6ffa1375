package flydiag.highlighting;

import com.intellij.psi.PsiElement;
import org.jetbrains.kotlin.psi.KtElement;
import org.jetbrains.kotlin.psi.KtFile;
import org.jetbrains.kotlin.resolve.diagnostics.Diagnostics;

/**
 * The {@code per-element} pipeline. For each element, it climbs to the containing file, asks for that file's analysis,
 * and shows the element's diagnostics.
 */
class DiagnosticAnnotator implements Annotator {
    private final PerFileAnalysisCache cache;

    DiagnosticAnnotator(PerFileAnalysisCache cache) {
        this.cache = cache;
    }

    @Override
    public final void annotate(PsiElement element, HighlightInfoHolder holder) {
        var file = element instanceof KtElement kotlin ? kotlin.getContainingKtFile() : (KtFile) element.getContainingFile();
        annotate(element, cache.diagnosticsOf(file), holder);
    }

    void annotate(PsiElement element, Diagnostics diagnostics, HighlightInfoHolder holder) {
        diagnostics.forElement(element).forEach(holder::add);
    }
}
