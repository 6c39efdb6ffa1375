using System.Runtime.InteropServices;
using FlyDiag.Counting.Subjects;
using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Code;

namespace FlyDiag.Counting.DotNet;

/// <summary>Counts IL instructions, in rewritten copies of the subject's assemblies and of the class library.</summary>
internal sealed class DotNetCounter(RewriteCache cache) : ICounter
{
    /// <summary>Counted code runs at half speed, is compiled first, and shares the cores with other launches.</summary>
    private const int Slowdown = 5;

    public DotNetCounter()
        : this(new RewriteCache(UserCache.PathOf("rewritten"))) { }

    public string NotCounted =>
        "the collector, the JIT, native code, and the class library beyond collections, strings, LINQ and "
        + "regular expressions";

    public Task<string?> NameForAsync(Subject subject, CancellationToken cancellation) =>
        DotNetProgram.Of(subject) is not { } program ? Task.FromResult<string?>(null)
        : OperatingSystem.IsWindows() ? throw new CountingException(".NET programs are not counted on Windows")
        : Task.FromResult<string?>(
            $"IL instructions on .NET {program.Runtime} {RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant()}"
        );

    public async Task<CountedSubject> PrepareAsync(
        Subject subject,
        string scratch,
        Action<string> note,
        CancellationToken cancellation
    )
    {
        var program = DotNetProgram.Of(subject) ?? throw new CountingException("it is no longer a .NET program");
        var noted = 0;
        var copy = new CountedCopy(program, scratch, cache, Rewriting);
        await copy.CreateAsync(cancellation);

        var folder = Directory.CreateDirectory(Path.Combine(scratch, "counts")).FullName;
        var late = new LateAssemblies(folder, scratch, cache, Rewriting);
        _ = late.ServeAsync(cancellation);
        string[] start = program.Launcher is { } launcher
            ? [copy.PathOf(launcher)]
            :
            [
                Path.Combine(copy.Root, DotNetProgram.Host),
                "--fx-version",
                program.Runtime,
                copy.PathOf(program.Assembly),
            ];
        var counted = SlowedSubject.Of(subject, Slowdown) with
        {
            Command = [.. start, .. program.Arguments],
            Environment = new Dictionary<string, string>(subject.Environment.UnionBy(ThreadingOf(subject), variable => variable.Key))
            {
                [Agent.FolderVariable] = folder,
                [Agent.OwnVariable] = $"/{string.Join('/', new OwnCode(subject).Assemblies)}/",

                // A child that runs one of the rewritten assemblies needs the rewritten runtime.
                ["PATH"] = copy.Root + Path.PathSeparator + SubjectProgram.VariableOf(subject, "PATH"),
                ["DOTNET_ROOT"] = copy.Root,
                [$"DOTNET_ROOT_{RuntimeInformation.ProcessArchitecture.ToString().ToUpperInvariant()}"] = copy.Root,

                // Optimized code allocates less, and a timer decides when tiered code is optimized.
                ["DOTNET_TieredCompilation"] = "0",

                // Compiling is a third of a launch, and is quicker without this protection.
                ["DOTNET_EnableWriteXorExecute"] = "0",

                // The class library's loops take fewer steps with wider vectors, which only some processors have.
                ["DOTNET_PreferredVectorBitWidth"] = "256",
            },
        };
        var reader = new AgentReader(folder, cache, late);
        return new CountedSubject(counted, reader.ReadAsync) { BeginCaseAsync = reader.CollectGarbageAsync };

        void Rewriting()
        {
            if (Interlocked.Exchange(ref noted, 1) == 0)
            {
                note($"  preparing copies of {subject.Name}'s assemblies that count");
            }
        }
    }

    /// <summary>
    /// Roslyn runs analyzers on the thread pool, and what they find in its caches depends on which thread comes first.
    /// So a built-in pipeline gets one pool thread, and another only while that one waits for a task. Other servers
    /// keep their threads, since they may block one for good.
    /// </summary>
    private static Dictionary<string, string> ThreadingOf(Subject subject)
    {
        if (!subject.IsReferenceCompiler)
        {
            return [];
        }

        return new()
        {
            ["DOTNET_PROCESSOR_COUNT"] = "1",
            ["DOTNET_HillClimbing_Disable"] = "1",
            ["DOTNET_ThreadPool_DisableStarvationDetection"] = "1",
            ["DOTNET_ThreadPool_ThreadsToKeepAlive"] = "-1",
        };
    }
}
