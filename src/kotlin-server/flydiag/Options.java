package flydiag;

import flydiag.highlighting.Project;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The command line: {@code PIPELINE [--project FOLDER] [--classpath ENTRY]... [--once]}. */
record Options(String pipeline, Project project, boolean once) {
    static Options parse(String[] arguments) {
        var words = List.of(arguments).iterator();
        var pipeline = words.next();
        var sources = new ArrayList<Path>();
        var classPath = new ArrayList<Path>();
        var once = false;
        while (words.hasNext()) {
            var word = words.next();
            switch (word) {
                case "--project" -> sources.addAll(Project.sourcesIn(Path.of(words.next())));
                case "--classpath" -> classPath.add(Path.of(words.next()));
                case "--once" -> once = true;
                default -> throw new IllegalArgumentException("no option named " + word);
            }
        }
        return new Options(pipeline, new Project(sources, classPath), once);
    }
}
