using FlyDiag.Highlighting;
using FlyDiag.Measuring;

namespace FlyDiag.Configuration;

internal static class BuiltInSubjects
{
    public const string CSharp = "csharp";
    public const string Kotlin = "kotlin";

    /// <summary>Long enough for the scan on the largest file with the most warnings.</summary>
    private static readonly TimeSpan Timeout = TimeSpan.FromMinutes(5);

    /// <summary>
    /// A 64 MB young generation for whatever hosts the Roslyn pipelines. The default follows the processor's cache, and
    /// can be so small that one pass is collected dozens of times. The runtime takes this setting from the environment
    /// only, in hexadecimal.
    /// </summary>
    public static IReadOnlyDictionary<string, string> RoslynEnvironment { get; } =
        new Dictionary<string, string> { ["DOTNET_GCgen0size"] = "4000000" };

    public static IReadOnlyList<SubjectSettings> All { get; } =
    [.. from language in new[] { CSharp, Kotlin } from pipeline in PipelinesOf(language) select Of(language, pipeline)];

    public static IEnumerable<SubjectSettings> Defaults =>
        [Of(CSharp, Pipeline.PerElement), Of(CSharp, Pipeline.FileScoped)];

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
