package flydiag.highlighting;

import java.util.HashMap;
import java.util.Map;
import org.jetbrains.kotlin.psi.KtFile;
import org.jetbrains.kotlin.resolve.diagnostics.Diagnostics;

/** Caches a file's diagnostics for one pass. The first request for a file runs its whole analysis. */
final class PerFileAnalysisCache {
    private final HighlightingSession session;
    private final Map<KtFile, Diagnostics> results = new HashMap<>();

    PerFileAnalysisCache(HighlightingSession session) {
        this.session = session;
    }

    Diagnostics diagnosticsOf(KtFile file) {
        session.meter().countCacheLookup();
        var diagnostics = results.get(file);
        if (diagnostics == null) {
            diagnostics = session.analyze(null);
            results.put(file, diagnostics);
        }
        return diagnostics;
    }
}
