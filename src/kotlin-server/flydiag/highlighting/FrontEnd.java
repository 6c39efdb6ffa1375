package flydiag.highlighting;

import com.intellij.openapi.util.Disposer;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import org.jetbrains.kotlin.cli.common.messages.MessageCollector;
import org.jetbrains.kotlin.cli.jvm.compiler.EnvironmentConfigFiles;
import org.jetbrains.kotlin.cli.jvm.compiler.KotlinCoreEnvironment;
import org.jetbrains.kotlin.cli.jvm.compiler.NoScopeRecordCliBindingTrace;
import org.jetbrains.kotlin.cli.jvm.compiler.TopDownAnalyzerFacadeForJVM;
import org.jetbrains.kotlin.cli.jvm.config.JvmContentRootsKt;
import org.jetbrains.kotlin.config.ApiVersion;
import org.jetbrains.kotlin.config.CommonConfigurationKeys;
import org.jetbrains.kotlin.config.CompilerConfiguration;
import org.jetbrains.kotlin.config.JVMConfigurationKeys;
import org.jetbrains.kotlin.config.LanguageVersion;
import org.jetbrains.kotlin.config.LanguageVersionSettingsImpl;
import org.jetbrains.kotlin.diagnostics.DiagnosticSink.DiagnosticsCallback;
import org.jetbrains.kotlin.progress.ProgressIndicatorAndCompilationCanceledStatus;
import org.jetbrains.kotlin.psi.KtPsiFactory;
import org.jetbrains.kotlin.resolve.diagnostics.Diagnostics;
import org.jetbrains.kotlin.resolve.lazy.declarations.FileBasedDeclarationProviderFactory;
import org.jetbrains.kotlin.utils.PathUtil;

/** The compiler's classic front end, for one document at a time, beside its project, the standard library and the JDK. */
public final class FrontEnd {
    private final KotlinCoreEnvironment environment;
    private final ProjectFiles projectFiles;

    public FrontEnd(Project project) {
        var configuration = new CompilerConfiguration();
        configuration.put(CommonConfigurationKeys.MODULE_NAME, "main");
        configuration.put(CommonConfigurationKeys.MESSAGE_COLLECTOR_KEY, MessageCollector.Companion.getNONE());
        configuration.put(CommonConfigurationKeys.LANGUAGE_VERSION_SETTINGS, new LanguageVersionSettingsImpl(LanguageVersion.KOTLIN_1_9, ApiVersion.KOTLIN_1_9));
        configuration.put(JVMConfigurationKeys.JDK_HOME, new File(System.getProperty("java.home")));
        addRoots(configuration, project);
        environment = KotlinCoreEnvironment.createForProduction(Disposer.newDisposable(), configuration, EnvironmentConfigFiles.JVM_CONFIG_FILES);
        projectFiles = new ProjectFiles(psiFactory(), project.kotlinSources());
    }

    ParsedFile parse(Path path, String text) {
        return ParsedFile.parse(psiFactory(), path, text);
    }

    List<FileSuppression.Alias> aliases() {
        return projectFiles.aliases();
    }

    /**
     * Resolves the whole document afresh, and of the other files only the declarations that it needs.
     * The callback, if any, hears of diagnostics as they are found.
     */
    @SuppressWarnings("deprecation") // The classic front end is deprecated as a whole, and is what this server measures.
    Diagnostics analyze(ParsedFile document, DiagnosticsCallback callback, Runnable checkCancelled) {
        var trace = new NoScopeRecordCliBindingTrace(environment.getProject());

        // The trace has a method of the same name, whose callback is never called.
        var diagnostics = trace.getBindingContext().getDiagnostics();
        if (callback != null) {
            diagnostics.setCallbackIfNotSet(callback);
        }
        ProgressIndicatorAndCompilationCanceledStatus.setCompilationCanceledStatus(checkCancelled::run);
        try {
            var files = projectFiles.with(document);
            TopDownAnalyzerFacadeForJVM.analyzeFilesWithJavaIntegration(
                environment.getProject(),
                List.of(document.file()),
                trace,
                environment.getConfiguration(),
                environment::createPackagePartProvider,
                (storage, analysed) -> new FileBasedDeclarationProviderFactory(storage, files),
                TopDownAnalyzerFacadeForJVM.INSTANCE.newModuleSearchScope(environment.getProject(), files)).throwIfError();
        } finally {
            ProgressIndicatorAndCompilationCanceledStatus.setCompilationCanceledStatus(null);
            diagnostics.resetCallback();
        }
        return diagnostics;
    }

    private KtPsiFactory psiFactory() {
        return new KtPsiFactory(environment.getProject(), false);
    }

    private static void addRoots(CompilerConfiguration configuration, Project project) {
        project.javaSources().forEach(source -> JvmContentRootsKt.addJavaSourceRoot(configuration, source.toFile()));
        project.classPath().forEach(entry -> JvmContentRootsKt.addJvmClasspathRoot(configuration, entry.toFile()));
        var standardLibrary = PathUtil.getResourcePathForClass(kotlin.Unit.class);
        JvmContentRootsKt.addJvmClasspathRoot(configuration, standardLibrary);

        // Like kotlinc, a project has reflection without asking. A lone file does not, so that its stored times stay comparable.
        if (!project.isEmpty()) {
            JvmContentRootsKt.addJvmClasspathRoot(configuration, new File(standardLibrary.getParentFile(), "kotlin-reflect.jar"));
        }
    }
}
