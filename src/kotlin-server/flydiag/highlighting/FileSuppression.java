package flydiag.highlighting;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jetbrains.kotlin.psi.KtFile;
import org.jetbrains.kotlin.psi.KtTypeAlias;
import org.jetbrains.kotlin.psi.KtTypeReference;
import org.jetbrains.kotlin.psi.KtUserType;

/**
 * Decides whether a file annotation may be {@code Suppress}. It compares only names, because nothing has been resolved
 * yet.
 */
final class FileSuppression {
    record Alias(String name, String target) {
    }

    private FileSuppression() {
    }

    /**
     * Returns whether the file may have {@code @file:Suppress}. The project's aliases count too, because a type alias
     * may be declared in another file.
     */
    static boolean mayApplyTo(KtFile file, List<Alias> projectAliases) {
        if (file.getAnnotationEntries().isEmpty()) {
            return false;
        }
        var aliases = aliasesIn(file);
        aliases.addAll(projectAliases);
        var names = namesOfSuppress(aliases);
        return file.getAnnotationEntries().stream().anyMatch(entry -> names.contains(shortName(entry.getTypeReference())));
    }

    /** Returns "Suppress" and every name that refers to it through a chain of aliases. */
    private static Set<String> namesOfSuppress(List<Alias> aliases) {
        var names = new HashSet<>(Set.of("Suppress"));
        for (var grew = true; grew; ) {
            grew = false;
            for (var alias : aliases) {
                grew |= names.contains(alias.target()) && names.add(alias.name());
            }
        }
        return names;
    }

    static List<Alias> aliasesIn(KtFile file) {
        var aliases = new ArrayList<Alias>();
        for (var directive : file.getImportDirectives()) {
            var imported = directive.getImportedFqName();
            if (directive.getAliasName() != null && imported != null && !imported.isRoot()) {
                aliases.add(new Alias(directive.getAliasName(), imported.shortName().asString()));
            }
        }
        for (var declaration : file.getDeclarations()) {
            if (declaration instanceof KtTypeAlias alias) {
                aliases.add(new Alias(alias.getName(), shortName(alias.getTypeReference())));
            }
        }
        return aliases;
    }

    private static String shortName(KtTypeReference reference) {
        return reference != null && reference.getTypeElement() instanceof KtUserType type ? type.getReferencedName() : null;
    }
}
