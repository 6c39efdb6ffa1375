package flydiag.highlighting;

import com.intellij.psi.PsiElement;
import com.intellij.psi.PsiErrorElement;
import java.util.ArrayList;
import java.util.function.Function;

/** The per-element pipelines: every element goes to the annotator, visible ones first. */
final class GeneralHighlightingPass implements Pipeline {
    private final Function<PerFileAnalysisCache, Annotator> annotators;

    GeneralHighlightingPass(Function<PerFileAnalysisCache, Annotator> annotators) {
        this.annotators = annotators;
    }

    @Override
    public void highlight(HighlightingSession session, HighlightInfoHolder holder) {
        var annotator = annotators.apply(new PerFileAnalysisCache(session));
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

            // The climb itself is the compiler's code and cannot count, but it is one hop for each ancestor.
            session.meter().countClimb(depth);
        });
        visible.addAll(others);
        return visible;
    }
}
