package flydiag.highlighting;

import java.util.Collection;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jetbrains.kotlin.descriptors.DeclarationDescriptor;
import org.jetbrains.kotlin.diagnostics.Diagnostic;
import org.jetbrains.kotlin.diagnostics.DiagnosticSink.DiagnosticsCallback;
import org.jetbrains.kotlin.diagnostics.DiagnosticWithParameters1;
import org.jetbrains.kotlin.diagnostics.DiagnosticWithParameters2;
import org.jetbrains.kotlin.diagnostics.DiagnosticWithParameters3;
import org.jetbrains.kotlin.diagnostics.DiagnosticWithParameters4;
import org.jetbrains.kotlin.resolve.calls.model.ResolvedCall;

/**
 * The {@code file-scoped} pipeline. It receives the file once, and shows each diagnostic as soon as the front end finds
 * it.
 */
final class DiagnosticHighlightVisitor implements Pipeline {
    @Override
    public void highlight(HighlightingSession session, HighlightInfoHolder holder) {
        session.parsed().syntaxErrors().forEach(holder::add);

        // Resolving a declaration of another file may report diagnostics in that file too.
        var file = session.parsed().file();
        Predicate<Diagnostic> isInFile = diagnostic -> diagnostic.getPsiFile() == file;

        // The front end itself holds back the diagnostics inside an annotated declaration, but it overlooks the file's
        // annotations. A file that may be suppressed therefore gets no callback.
        DiagnosticsCallback callback = FileSuppression.mayApplyTo(file, session.frontEnd().aliases()) ? null : diagnostic -> {
            if (isInFile.test(diagnostic) && !namesDeclaration(diagnostic)) {
                holder.add(diagnostic);
            }
        };
        var diagnostics = session.analyze(callback);

        // This step shows the diagnostics that were held back or never reached the callback. The suppressed ones have
        // been removed by this point, and the holder skips those that it has already shown.
        session.meter().run(Phase.HELD_BACK, () -> diagnostics.all().stream().filter(isInFile).forEach(holder::add));
    }

    /**
     * Returns whether a diagnostic's message names a declaration. Rendering such a message may resolve the declaration,
     * and resolving from inside the callback would recurse.
     */
    private static boolean namesDeclaration(Diagnostic diagnostic) {
        return parametersOf(diagnostic).anyMatch(DiagnosticHighlightVisitor::isDeclaration);
    }

    private static boolean isDeclaration(Object parameter) {
        return parameter instanceof DeclarationDescriptor
            || parameter instanceof ResolvedCall
            || parameter instanceof Collection<?> collection && collection.stream().anyMatch(DiagnosticHighlightVisitor::isDeclaration);
    }

    private static Stream<Object> parametersOf(Diagnostic diagnostic) {
        if (diagnostic instanceof DiagnosticWithParameters1<?, ?> withOne) {
            return Stream.of(withOne.getA());
        }
        if (diagnostic instanceof DiagnosticWithParameters2<?, ?, ?> withTwo) {
            return Stream.of(withTwo.getA(), withTwo.getB());
        }
        if (diagnostic instanceof DiagnosticWithParameters3<?, ?, ?, ?> withThree) {
            return Stream.of(withThree.getA(), withThree.getB(), withThree.getC());
        }
        if (diagnostic instanceof DiagnosticWithParameters4<?, ?, ?, ?, ?> withFour) {
            return Stream.of(withFour.getA(), withFour.getB(), withFour.getC(), withFour.getD());
        }
        return Stream.empty();
    }
}
