package flydiag.highlighting;

import com.intellij.psi.PsiElement;

/** A highlighter that receives one element at a time, and may highlight only that element. */
interface Annotator {
    void annotate(PsiElement element, HighlightInfoHolder holder);
}
