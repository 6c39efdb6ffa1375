package flydiag.highlighting;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.TreeSet;

/**
 * The sources and libraries with which a document is analysed, besides the standard library and the JDK.
 *
 * @param sources the files of the project, by their real paths
 * @param classPath jars and folders of classes
 */
public record Project(List<Path> sources, List<Path> classPath) {
    /** Lists the sources in a folder, at any depth. A file that several links lead to is listed once. */
    public static List<Path> sourcesIn(Path folder) {
        var sources = new TreeSet<Path>();
        try (var paths = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
            for (var path : paths.filter(Project::isSource).toList()) {
                sources.add(path.toRealPath());
            }
        } catch (IOException failure) {
            throw unreadable(failure);
        } catch (UncheckedIOException failure) {
            throw unreadable(failure.getCause());
        }
        return List.copyOf(sources);
    }

    static RefusedException unreadable(IOException failure) {
        return new RefusedException("the project cannot be read: " + failure);
    }

    boolean isEmpty() {
        return sources.isEmpty() && classPath.isEmpty();
    }

    List<Path> kotlinSources() {
        return sources.stream().filter(path -> !isJava(path)).toList();
    }

    List<Path> javaSources() {
        return sources.stream().filter(Project::isJava).toList();
    }

    /**
     * Returns whether a path is a Kotlin or Java source file. A module descriptor is left out, because the libraries
     * are on the class path, which a module cannot read.
     */
    private static boolean isSource(Path path) {
        var isWanted = path.toString().endsWith(".kt") || isJava(path) && !path.endsWith("module-info.java");
        return isWanted && Files.isRegularFile(path);
    }

    private static boolean isJava(Path path) {
        return path.toString().endsWith(".java");
    }
}
