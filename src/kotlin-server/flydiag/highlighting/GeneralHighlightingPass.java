package flydiag.highlighting;

import com.intellij.psi.PsiElement;
import com.intellij.psi.PsiErrorElement;
import java.util.ArrayList;
import java.util.function.Function;

/** Drives the per-element pipelines. It passes every element to the annotator, the visible ones first. */
final class GeneralHighlightingPass implements Pipeline {
    private final Function<PerFileAnalysisCache, Annotator> annotatorFactory;

    GeneralHighlightingPass(Function<PerFileAnalysisCache, Annotator> annotatorFactory) {
        this.annotatorFactory = annotatorFactory;
    }

    @Override
    public void highlight(HighlightingSession session, HighlightInfoHolder holder) {
        var annotator = annotatorFactory.apply(new PerFileAnalysisCache(session));
        session.meter().run(Phase.WALK, () -> {
            for (var element : visibleFirst(session)) {
                session.checkCancelled().run();
                annotator.annotate(element, holder);
                if (element instanceof PsiErrorElement error) {
                    holder.add(error);
                }
            }
        });
    }

    private static Iterable<PsiElement> visibleFirst(HighlightingSession session) {
        var visible = new ArrayList<PsiElement>();
        var others = new ArrayList<PsiElement>();
        TreeWalk.visit(session.parsed().file(), (node, depth) -> {
            (session.visible().intersects(node.getTextRange()) ? visible : others).add(node.getPsi());

            // The climb to the containing file is the compiler's code, which has no counter. It is counted here
            // instead, as one hop for each ancestor.
            session.meter().countClimb(depth);
        });
        visible.addAll(others);
        return visible;
    }
}
