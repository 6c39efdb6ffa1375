using System.Runtime.InteropServices;
using FlyDiag.Counting.Subjects;
using FlyDiag.Input.Caching;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Code;

namespace FlyDiag.Counting.DotNet;

/// <summary>Counts IL instructions, in rewritten copies of the subject's assemblies and of the class library.</summary>
internal sealed class DotNetCounter(RewriteCache cache) : ICounter
{
    /// <summary>
    /// The factor for the subject's time limits. Counted code runs at half speed, has to be compiled first, and shares
    /// the cores with other launches.
    /// </summary>
    private const int Slowdown = 5;

    public DotNetCounter()
        : this(new RewriteCache(Cache.OfUser)) { }

    public Task<string?> NameForAsync(Subject subject, CancellationToken cancellation)
    {
        if (DotNetProgram.Of(subject) is not { } program)
        {
            return Task.FromResult<string?>(null);
        }

        if (OperatingSystem.IsWindows())
        {
            throw new CountingException(".NET programs are not counted on Windows");
        }

        var architecture = RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant();
        return Task.FromResult<string?>($"IL instructions on .NET {program.Runtime} {architecture}");
    }

    public async Task<CountedSubject> PrepareAsync(
        Subject subject,
        string scratch,
        Action<string> note,
        CancellationToken cancellation
    )
    {
        var program = DotNetProgram.Of(subject) ?? throw new CountingException("it is no longer a .NET program");
        var noted = 0;
        var copy = new CountedCopy(program, scratch, cache, NoteRewritingOnce);
        await copy.CreateAsync(cancellation);

        var folder = Directory.CreateDirectory(Path.Combine(scratch, "counts")).FullName;
        var lateAssemblies = new LateAssemblies(folder, scratch, cache, NoteRewritingOnce);
        _ = lateAssemblies.ServeAsync(cancellation);
        string[] commandStart = program.Launcher is { } launcher
            ? [copy.PathOf(launcher)]
            :
            [
                Path.Combine(copy.Root, DotNetProgram.Host),
                "--fx-version",
                program.Runtime,
                copy.PathOf(program.Assembly),
            ];
        var environment = new Dictionary<string, string>(subject.Environment)
        {
            [Agent.FolderVariable] = folder,
            [Agent.OwnAssembliesVariable] = $"/{string.Join('/', new OwnCode(subject).Assemblies)}/",

            // A child process that runs one of the rewritten assemblies needs the rewritten runtime.
            ["PATH"] = copy.Root + Path.PathSeparator + SubjectProgram.VariableOf(subject, "PATH"),
            ["DOTNET_ROOT"] = copy.Root,
            [$"DOTNET_ROOT_{RuntimeInformation.ProcessArchitecture.ToString().ToUpperInvariant()}"] = copy.Root,
        };
        RuntimeSettings.AddTo(environment, subject);
        var counted = SlowedSubject.Of(subject, Slowdown) with
        {
            Command = [.. commandStart, .. program.Arguments],
            Environment = environment,
        };
        var reader = new AgentReader(folder, cache, lateAssemblies);
        return new CountedSubject(counted, reader.ReadAsync) { BeginCaseAsync = reader.CollectGarbageAsync };

        void NoteRewritingOnce()
        {
            if (Interlocked.Exchange(ref noted, 1) == 0)
            {
                note($"  rewriting copies of {subject.Name}'s assemblies, to count their work");
            }
        }
    }
}
