package flydiag.highlighting;

import com.intellij.openapi.util.Disposer;
import java.io.File;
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
import org.jetbrains.kotlin.psi.KtFile;
import org.jetbrains.kotlin.psi.KtPsiFactory;
import org.jetbrains.kotlin.resolve.diagnostics.Diagnostics;
import org.jetbrains.kotlin.utils.PathUtil;

/** The compiler's classic front end, for a lone file beside the standard library and the JDK. One pass at a time. */
public final class FrontEnd {
    private final KotlinCoreEnvironment environment;

    public FrontEnd() {
        var configuration = new CompilerConfiguration();
        configuration.put(CommonConfigurationKeys.MODULE_NAME, "main");
        configuration.put(CommonConfigurationKeys.MESSAGE_COLLECTOR_KEY, MessageCollector.Companion.getNONE());
        configuration.put(CommonConfigurationKeys.LANGUAGE_VERSION_SETTINGS, new LanguageVersionSettingsImpl(LanguageVersion.KOTLIN_1_9, ApiVersion.KOTLIN_1_9));
        configuration.put(JVMConfigurationKeys.JDK_HOME, new File(System.getProperty("java.home")));
        JvmContentRootsKt.addJvmClasspathRoot(configuration, PathUtil.getResourcePathForClass(kotlin.Unit.class));
        environment = KotlinCoreEnvironment.createForProduction(Disposer.newDisposable(), configuration, EnvironmentConfigFiles.JVM_CONFIG_FILES);
    }

    ParsedFile parse(String text) {
        return ParsedFile.parse(new KtPsiFactory(environment.getProject(), false), text);
    }

    /** Resolves the whole file afresh. The callback, if any, hears of diagnostics as they are found. */
    @SuppressWarnings("deprecation") // The classic front end is deprecated as a whole, and is what this server measures.
    Diagnostics analyze(KtFile file, DiagnosticsCallback callback, Runnable checkCancelled) {
        var trace = new NoScopeRecordCliBindingTrace(environment.getProject());

        // The trace has a method of the same name, whose callback is never called.
        var diagnostics = trace.getBindingContext().getDiagnostics();
        if (callback != null) {
            diagnostics.setCallbackIfNotSet(callback);
        }
        ProgressIndicatorAndCompilationCanceledStatus.setCompilationCanceledStatus(checkCancelled::run);
        try {
            TopDownAnalyzerFacadeForJVM.analyzeFilesWithJavaIntegration(
                environment.getProject(), List.of(file), trace, environment.getConfiguration(), environment::createPackagePartProvider).throwIfError();
        } finally {
            ProgressIndicatorAndCompilationCanceledStatus.setCompilationCanceledStatus(null);
            diagnostics.resetCallback();
        }
        return diagnostics;
    }
}
