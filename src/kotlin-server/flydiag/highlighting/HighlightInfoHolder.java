package flydiag.highlighting;

import com.intellij.openapi.util.Segment;
import com.intellij.psi.PsiErrorElement;
import flydiag.highlighting.HighlightInfo.Level;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.function.Consumer;
import org.jetbrains.kotlin.diagnostics.Diagnostic;
import org.jetbrains.kotlin.diagnostics.rendering.DefaultErrorMessages;

/** Collects a pass's diagnostics and syntax errors, and shows each of them once. */
public final class HighlightInfoHolder {
    private final Set<Diagnostic> rendered = Collections.newSetFromMap(new IdentityHashMap<>());
    private final Set<HighlightInfo> shown = new HashSet<>();
    private final Consumer<HighlightInfo> screen;

    public HighlightInfoHolder(Consumer<HighlightInfo> screen) {
        this.screen = screen;
    }

    void add(Diagnostic diagnostic) {
        if (!rendered.add(diagnostic) || !diagnostic.isValid()) {
            return;
        }
        var level = switch (diagnostic.getSeverity()) {
            case ERROR -> Level.ERROR;
            case INFO -> Level.INFO;
            default -> Level.WARNING;
        };

        // If a diagnostic has several ranges, the earliest is used, as the command-line compiler does.
        var range = diagnostic.getTextRanges().stream().min(Segment.BY_START_OFFSET_THEN_END_OFFSET).orElse(diagnostic.getPsiElement().getTextRange());
        add(new HighlightInfo(range, level, diagnostic.getFactory().getName(), DefaultErrorMessages.render(diagnostic)));
    }

    void add(PsiErrorElement error) {
        var description = error.getErrorDescription();
        add(new HighlightInfo(error.getTextRange(), Level.ERROR, "SYNTAX", description.isEmpty() ? "Syntax error" : description));
    }

    private void add(HighlightInfo info) {
        if (shown.add(info)) {
            screen.accept(info);
        }
    }
}
