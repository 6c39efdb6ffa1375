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

/**
 * Runs the compiler's classic front end on one document at a time. The document is analysed together with its project,
 * the standard library and the JDK.
 */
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
     * Resolves the whole document from scratch. In the other files, it resolves only the declarations that the document
     * needs. The callback, if there is one, receives diagnostics as they are found.
     */
    @SuppressWarnings("deprecation") // This server measures the classic front end, which is deprecated as a whole.
    Diagnostics analyze(ParsedFile document, DiagnosticsCallback callback, Runnable checkCancelled) {
        var trace = new NoScopeRecordCliBindingTrace(environment.getProject());

        // The callback is set on the diagnostics. The trace has a method of the same name, but a callback that is set
        // there is never called.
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

        // As with kotlinc, a project gets the reflection library by default. A file without a project does not get it,
        // so that its stored times stay comparable.
        if (!project.isEmpty()) {
            JvmContentRootsKt.addJvmClasspathRoot(configuration, new File(standardLibrary.getParentFile(), "kotlin-reflect.jar"));
        }
    }
}
