package flydiag.highlighting;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jetbrains.kotlin.psi.KtFile;
import org.jetbrains.kotlin.psi.KtPsiFactory;

/** The syntax trees of a project's Kotlin files. They are parsed once, at start-up, and serve every pass. */
final class ProjectFiles {
    private static final String BYTE_ORDER_MARK = "\uFEFF";

    private final Map<Path, KtFile> files = new LinkedHashMap<>();
    private final List<FileSuppression.Alias> aliases = new ArrayList<>();

    ProjectFiles(KtPsiFactory factory, List<Path> paths) {
        for (var path : paths) {
            var file = parse(factory, path);
            files.put(path, file);
            aliases.addAll(FileSuppression.aliasesIn(file));
        }
    }

    /** Returns the document, followed by all of the project's files except the document's own version on disk. */
    List<KtFile> with(ParsedFile document) {
        var all = new ArrayList<>(List.of(document.file()));
        files.forEach((path, file) -> {
            if (!path.equals(document.path())) {
                all.add(file);
            }
        });
        return all;
    }

    List<FileSuppression.Alias> aliases() {
        return aliases;
    }

    private static KtFile parse(KtPsiFactory factory, Path path) {
        try {
            var text = new String(Files.readAllBytes(path), UTF_8).replace("\r\n", "\n").replace('\r', '\n');
            return ParsedFile.parse(factory, path, text.startsWith(BYTE_ORDER_MARK) ? text.substring(1) : text).file();
        } catch (IOException failure) {
            throw Project.unreadable(failure);
        } catch (RefusedException refusal) {
            throw new RefusedException(path + ": " + refusal.getMessage());
        }
    }
}
