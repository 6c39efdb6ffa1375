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

/** {@code file-scoped}: is handed the file once, and shows each diagnostic as the front end finds it. */
final class DiagnosticHighlightVisitor implements Pipeline {
    @Override
    public void highlight(HighlightingSession session, HighlightInfoHolder holder) {
        session.parsed().syntaxErrors().forEach(holder::add);

        // Resolving a declaration of another file may report on that file too.
        var file = session.parsed().file();
        Predicate<Diagnostic> isInFile = diagnostic -> diagnostic.getPsiFile() == file;

        // The front end itself holds back whatever lies in an annotated declaration, but overlooks the file's annotations.
        DiagnosticsCallback callback = FileSuppression.mayApplyTo(file, session.frontEnd().aliases()) ? null : diagnostic -> {
            if (isInFile.test(diagnostic) && !namesDeclaration(diagnostic)) {
                holder.add(diagnostic);
            }
        };
        var diagnostics = session.analyze(callback);

        // Held back and left over. The suppressed ones are gone by now, and the holder skips what it has shown.
        session.meter().run(Phase.HELD_BACK, () -> diagnostics.all().stream().filter(isInFile).forEach(holder::add));
    }

    /** Writing such a message may resolve the declaration, and resolving from inside the callback would recurse. */
    private static boolean namesDeclaration(Diagnostic diagnostic) {
        return parametersOf(diagnostic).anyMatch(DiagnosticHighlightVisitor::isDeclaration);
    }

    private static boolean isDeclaration(Object parameter) {
        return parameter instanceof DeclarationDescriptor
            || parameter instanceof ResolvedCall
            || parameter instanceof Collection<?> several && several.stream().anyMatch(DiagnosticHighlightVisitor::isDeclaration);
    }

    private static Stream<Object> parametersOf(Diagnostic diagnostic) {
        return diagnostic instanceof DiagnosticWithParameters1<?, ?> one ? Stream.of(one.getA())
            : diagnostic instanceof DiagnosticWithParameters2<?, ?, ?> two ? Stream.of(two.getA(), two.getB())
            : diagnostic instanceof DiagnosticWithParameters3<?, ?, ?, ?> three ? Stream.of(three.getA(), three.getB(), three.getC())
            : diagnostic instanceof DiagnosticWithParameters4<?, ?, ?, ?, ?> four ? Stream.of(four.getA(), four.getB(), four.getC(), four.getD())
            : Stream.empty();
    }
}
