using FlyDiag.Highlighting;
using FlyDiag.Measuring;

namespace FlyDiag.Configuration;

/// <summary>The subjects that need no configuration: one for each built-in pipeline in C# and in Kotlin.</summary>
internal static class BuiltInSubjects
{
    public const string CSharp = "csharp";
    public const string Kotlin = "kotlin";

    /// <summary>
    /// This timeout is long enough for <c>per-element-scan</c> on the largest file with the most warnings.
    /// </summary>
    private static readonly TimeSpan Timeout = TimeSpan.FromMinutes(5);

    /// <summary>
    /// The variables for any process that hosts the Roslyn pipelines. They set the garbage collector's generation 0 to
    /// 64 MB. The default size depends on the processor's cache, and can be so small that one pass causes dozens of
    /// collections. The runtime reads this setting only from the environment, in hexadecimal.
    /// </summary>
    public static IReadOnlyDictionary<string, string> RoslynEnvironment { get; } =
        new Dictionary<string, string> { ["DOTNET_GCgen0size"] = "4000000" };

    public static IReadOnlyList<SubjectSettings> All { get; } =
    [.. from language in new[] { CSharp, Kotlin } from pipeline in PipelinesOf(language) select Of(language, pipeline)];

    /// <summary>The subjects that are measured if neither the configuration nor the command line names any.</summary>
    public static IEnumerable<SubjectSettings> Defaults =>
        [Of(CSharp, Pipeline.PerElement), Of(CSharp, Pipeline.FileScoped)];

    /// <summary>Returns the names of a language's pipelines. Only C# has <c>incremental</c>.</summary>
    public static IReadOnlyList<string> PipelinesOf(string language) =>
        [.. Pipeline.Names.Where(name => language == CSharp || name != Pipeline.Incremental)];

    public static SubjectSettings Of(string language, string pipeline) =>
        new()
        {
            Name = language == CSharp ? pipeline : $"{language}-{pipeline}",
            Language = language,
            Pipeline = pipeline,
            Environment = language == CSharp ? RoslynEnvironment : new Dictionary<string, string>(),
            Times = new SubjectTimes
            {
                Timeout = Timeout,
                StartupTimeout = Timeout,

                // The C# server compiles each method once; the JVM recompiles in waves that last seconds.
                WarmupWindow = TimeSpan.FromSeconds(language == CSharp ? 0.4 : 5),
            },
        };
}
