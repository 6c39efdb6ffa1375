package flydiag.counting;

import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.ProtectionDomain;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/**
 * The Java agent, which has each class rewritten to count its instructions as it loads. The agent's argument is the
 * folder that it shares with the harness.
 */
public final class Agent implements ClassFileTransformer {
    private static final String JDK_ASM = "jdk.internal.org.objectweb.asm";

    /** The rewriter's class loader, whose classes are not counted. */
    private final ClassLoader agentLoader;

    private final BiFunction<byte[], Boolean, byte[]> rewriter;
    private final Reporter reporter;

    @SuppressWarnings("unchecked")
    private Agent(ClassLoader agentLoader, Reporter reporter) throws ReflectiveOperationException {
        this.agentLoader = agentLoader;
        this.reporter = reporter;
        rewriter = (BiFunction<byte[], Boolean, byte[]>) rewriterIn(agentLoader).getConstructor().newInstance();
    }

    /** Loads whichever rewriter exists. Only the one that suits this JDK was compiled. */
    private static Class<?> rewriterIn(ClassLoader loader) throws ClassNotFoundException {
        try {
            return loader.loadClass("flydiag.rewriting.ClassFileRewriter");
        } catch (ClassNotFoundException absent) {
            return loader.loadClass("flydiag.rewriting.AsmRewriter");
        }
    }

    public static void premain(String folder, Instrumentation jvm) {
        var reporter = new Reporter(Path.of(folder));
        try {
            var agent = new Agent(rewriterLoader(Path.of(folder), jvm), reporter);

            // A class that is first needed while another is being rewritten is never offered for rewriting itself.
            // These two calls therefore load the classes that the agent needs before the transformer is added.
            agent.rewriter.apply(Object.class.getResourceAsStream("/java/util/HashMap.class").readAllBytes(), true);
            FirstDiagnostic.lookIn(new byte[0], 0, 0);
            jvm.addTransformer(agent, true);
            jvm.retransformClasses(Arrays.stream(jvm.getAllLoadedClasses())
                .filter(type -> jvm.isModifiableClass(type) && isCountedLibrary(type.getName().replace('.', '/')))
                .toArray(Class<?>[]::new));
            reporter.start();
        } catch (Exception | LinkageError failure) {
            reporter.fail(failure.toString());
        }
    }

    /** Runs the agent's own code on one of the subject's threads, without counting its work or its allocations. */
    static <T> T uncounted(Supplier<T> action) {
        var tally = Tally.current();
        var caller = tally.caller;
        tally.caller = Tally.NOBODY;
        var before = Allocations.ofThisThread();
        try {
            return action.get();
        } finally {
            Allocations.addOwn(Allocations.ofThisThread() - before);
            tally.caller = caller;
        }
    }

    @Override
    public byte[] transform(ClassLoader loader, String name, Class<?> old, ProtectionDomain domain, byte[] bytes) {
        var isLibrary = loader == null || loader == ClassLoader.getPlatformClassLoader();
        if (name == null || loader == agentLoader || (isLibrary ? !isCountedLibrary(name) : isGenerated(name))) {
            return null;
        }
        return uncounted(() -> {
            try {
                return rewriter.apply(bytes, isLibrary);
            } catch (RuntimeException | LinkageError failure) {
                // If the exception were thrown on, the JVM would ignore it and run the class uncounted.
                reporter.fail(name + " cannot be rewritten: " + failure);
                return null;
            }
        });
    }

    /**
     * Returns a separate class loader for the rewriter and ASM, so that the subject's own use of ASM is counted and the
     * agent's is not.
     */
    private static ClassLoader rewriterLoader(Path folder, Instrumentation jvm) throws java.io.IOException {
        var paths = Files.readAllLines(folder.resolve("rewriter.path"));
        var urls = new URL[paths.size()];
        for (var index = 0; index < urls.length; index++) {
            urls[index] = Path.of(paths.get(index)).toUri().toURL();
        }
        var loader = new URLClassLoader(urls, ClassLoader.getPlatformClassLoader());
        var base = Object.class.getModule();
        if (base.getPackages().contains(JDK_ASM)) {
            var to = Set.of(loader.getUnnamedModule());
            jvm.redefineModule(base, Set.of(), Map.of(JDK_ASM, to, JDK_ASM + ".tree", to), Map.of(), Set.of(), Map.of());
        }
        return loader;
    }

    /**
     * Returns whether a class of the class library is rewritten. Those are the collections, strings, streams and
     * regular expressions, and FileOutputStream, whose output is searched for markers. Locks and thread pools are left
     * out, since they spin.
     */
    private static boolean isCountedLibrary(String name) {
        return name.startsWith("java/util/") && name.indexOf('/', "java/util/".length()) < 0 && !name.contains("Timer")
            || name.startsWith("java/util/stream/")
            || name.startsWith("java/util/regex/")
            || name.startsWith("java/util/concurrent/ConcurrentHashMap")
            || name.startsWith("java/lang/String")
            || name.equals("java/lang/AbstractStringBuilder")
            || name.equals("java/io/FileOutputStream");
    }

    /** Returns whether the JDK generated the class, as reflection does once a call is frequent. */
    private static boolean isGenerated(String name) {
        return name.startsWith("jdk/");
    }
}
